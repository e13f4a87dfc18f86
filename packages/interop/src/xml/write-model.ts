import type {
  Factor,
  MixtureModel,
  ModelTemplate,
  Parameter,
  SpatialComponent,
} from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { reverseAxes } from "@fasst/tensor/arrays";
import { checkWritable, type FormatLimits } from "../refuse.js";

/** Characters that XML 1.0 cannot carry, even escaped. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const XML_LIMITS: FormatLimits = {
  name: "FASST 2's XML",
  checkModel(model, refuse) {
    if (model.noisePsd) refuse("noisePsd", "noise spectrum");
    const used = new Set<number>();
    model.spectralComponents.forEach((component, index) => {
      const path = `spectralComponents[${index}]`;
      const spatial = spatialIndex(model, component);
      if (used.has(spatial))
        refuse(`${path}.spatial`, "spatial component that is shared", "Give it a copy of its own.");
      const { name } = model.spatialComponents[spatial];
      if (!used.has(spatial) && name && component.name && name !== component.name)
        refuse(`${path}.name`, "second name for a source", "Name it as its spatial component.");
      if (NOT_XML.test(component.name ?? name ?? ""))
        refuse(`${path}.name`, "control characters", "Rename it.");
      used.add(spatial);
      if (component.factors.length > 2) refuse(`${path}.factors[2]`, "third factor");
    });
  },
  checkFactor({ constraint, frequencyBlobs }, path, refuse) {
    if (constraint && constraint.type !== "nmf")
      refuse(`${path}.constraint`, `constraint "${constraint.type}"`);
    if (frequencyBlobs.freeColumns)
      refuse(`${path}.frequencyBlobs.freeColumns`, "partly fixed matrices");
  },
};

/** The `sources.xml` that FASST 2 reads. */
export function writeXmlModel(
  template: ModelTemplate,
  iterations: number,
  onWarning: (message: string) => void,
): string {
  const model = checkWritable(template, XML_LIMITS);
  const { transform } = model;
  if (template.sampleRate !== undefined)
    onWarning(`FASST 2's XML has no sample rate. This model is for ${template.sampleRate} Hz.`);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    "<sources>",
    `  <iterations>${iterations}</iterations>`,
    ...(transform.type === "qerb" ? [`  <tfr_type>ERB</tfr_type>`] : []),
    `  <wlen>${transform.windowLength}</wlen>`,
    ...(transform.type === "qerb" ? [`  <nbin>${transform.bins}</nbin>`] : []),
    ...sourceLines(model),
    "</sources>\n",
  ].join("\n");
}

function sourceLines(model: MixtureModel): string[] {
  return model.spectralComponents.flatMap((component) => {
    const spatial = model.spatialComponents[spatialIndex(model, component)];
    const name = (component.name ?? spatial.name)?.replace(
      /[&<>"\t\n\r]/g,
      (character) => `&#${character.charCodeAt(0)};`,
    );
    return [
      name === undefined ? "  <source>" : `  <source name="${name}">`,
      mixingElement(spatial),
      ...component.factors.flatMap((factor, index) =>
        factorElements(factor, index === 0 ? "ex" : "ft"),
      ),
      "  </source>",
    ];
  });
}

function mixingElement({ mixing, adapt, value }: SpatialComponent): string {
  const convolutive = mixing === "convolutive";
  const { data, imag = new Float64Array(data.length) } = reverseAxes(value);
  const size = value.shape[0] * value.shape[1];
  const bins = Array.from({ length: data.length / size }, (_, bin) =>
    (convolutive ? [data, imag] : [data])
      .map((part) => numbers(part.subarray(bin * size, (bin + 1) * size)))
      .join(" "),
  );
  return element("A", `adaptability="${adapt}" mixing_type="${convolutive ? "conv" : "inst"}"`, [
    ["type", convolutive ? "complex" : "real"],
    ["ndims", value.shape.length],
    ...value.shape.map((length): [string, number] => ["dim", length]),
    ["data", bins.join(" ")],
  ]);
}

/** Without time blobs the time weights go last, as H, which is where FASST 2's examples have them. */
function factorElements(factor: Factor, suffix: string): string[] {
  const { frequencyBlobs, frequencyWeights, timeWeights, timeBlobs } = factor;
  const [patterns] = timeWeights.value.shape;
  const [g, h] = timeBlobs ? [timeWeights, timeBlobs] : [undefined, timeWeights];
  return [frequencyBlobs, frequencyWeights, g, h].map((matrix, index) =>
    matrixElement("WUGH"[index] + suffix, matrix, patterns),
  );
}

function matrixElement(tag: string, matrix: Parameter | undefined, identitySize: number): string {
  const [rows, columns] = matrix?.value.shape ?? [identitySize, identitySize];
  const data = matrix && reverseAxes(matrix.value).data;
  const lines = data
    ? Array.from({ length: columns }, (_, index) =>
        numbers(data.subarray(index * rows, (index + 1) * rows)),
      )
    : ["eye"];
  return element(tag, `adaptability="${matrix?.adapt ?? "fixed"}"`, [
    ["rows", rows],
    ["cols", columns],
    ["data", lines.join("\n")],
  ]);
}

function element(tag: string, attributes: string, children: [string, string | number][]): string {
  const lines = children.map(([child, text]) => `      <${child}>${text}</${child}>`);
  return [`    <${tag} ${attributes}>`, ...lines, `    </${tag}>`].join("\n");
}

function numbers(values: Float64Array): string {
  return Array.from(values, (value) => (Object.is(value, -0) ? "-0" : value)).join(" ");
}
