import { parseJson } from "@fasst/schema/internal";
import { FasstError, type Tensor } from "@fasst/tensor";
import { checkDictionary } from "./check.js";
import type { Dictionary } from "./dictionary.js";

const KEYS = [
  "formatVersion",
  "type",
  "credit",
  "sampleRate",
  "transform",
  "patterns",
  "probabilities",
] as const;

/** The text of a dictionary file, from which {@link parseDictionary} gets every number back. */
export function serializeDictionary(dictionary: Dictionary): string {
  checkDictionary(dictionary, "The dictionary");
  const listed = (_: string, value: unknown): unknown =>
    value instanceof Float64Array ? Array.from(value) : value;
  const lines = KEYS.filter((key) => dictionary[key] !== undefined).map(
    (key) => `  "${key}": ${JSON.stringify(dictionary[key], listed)}`,
  );
  return `{\n${lines.join(",\n")}\n}\n`;
}

/** Reads and checks a dictionary file. {@link serializeDictionary} writes one. */
export function parseDictionary(
  source: string | Uint8Array,
  { name = "The dictionary" }: { /** What messages call the file. */ name?: string } = {},
): Dictionary {
  const file = parseJson(source, name);
  if (!isRecord(file) || !("formatVersion" in file && "patterns" in file))
    throw new FasstError(`${name} is not a dictionary. Give a file made by "fasst train".`);
  if (typeof file.formatVersion !== "number")
    throw new FasstError(`${name}: formatVersion is not a number. Write 1, without quotes.`);
  if (file.formatVersion !== 1) {
    throw new FasstError(
      `${name} has formatVersion ${file.formatVersion}, but this ` +
        `version of FASST reads 1. Update FASST, or train the dictionary again.`,
    );
  }
  const stray = Object.keys(file).find((key) => !(KEYS as readonly string[]).includes(key));
  if (stray !== undefined) {
    const key = JSON.stringify(stray.slice(0, 40));
    throw new FasstError(`${name} has the unknown key ${key}. Use only: ${KEYS.join(", ")}.`);
  }
  if (!isRecord(file.transform) || !Object.values(file.transform).every(isScalar))
    throw new FasstError(`${name}: transform must be like {"type": "stft", "windowLength": 2048}.`);
  if (typeof file.sampleRate !== "number")
    throw new FasstError(`${name}: sampleRate must be a number, such as 44100.`);
  for (const key of ["patterns", "probabilities"])
    if (key in file) file[key] = readTensor(file[key], `${name}: ${key}`);
  const dictionary = file as unknown as Dictionary;
  checkDictionary(dictionary, name);
  return dictionary;
}

function readTensor(value: unknown, path: string): Tensor {
  if (isRecord(value) && Object.keys(value).length === 2) {
    const { shape, data } = value;
    if (isNumbers(shape) && shape.length <= 2 && isNumbers(data))
      return { shape, data: Float64Array.from(data) };
  }
  throw new FasstError(`${path} must be {"shape": […], "data": […]}, with numbers in both lists.`);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isScalar(value: unknown): boolean {
  return typeof value !== "object";
}

function isNumbers(value: unknown): value is number[] {
  return Array.isArray(value) && value.every((item) => typeof item === "number");
}
