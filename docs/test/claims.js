// What the samples claim, beyond what they print. A claim is keyed by the sample's page and heading.
// It runs right after the sample, in the same folder, and can read any of the sample's variables.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readAudioFile } from "../../packages/audio/dist/node/index.js";
import { parseDictionary } from "../../packages/dictionaries/dist/index.js";
import { estimate } from "../../packages/estimator/dist/index.js";
import { readModel } from "../../packages/interop/dist/index.js";
import { imageSdr } from "../../packages/metrics/dist/index.js";
import { createMultichannelNmf } from "../../packages/priors/dist/index.js";
import { parseModel } from "../../packages/schema/dist/index.js";
import { computeCovariance } from "../../packages/transforms/dist/index.js";
import { cut, demo, hum, rhythm, room, sum, take, tape, turns } from "./recordings.js";

const trio = [demo.flute, demo.bass, demo.guitar];
const NAMES = ["flute", "bass", "guitar"];
const NUMBERED = ["source-1", "source-2", "source-3"];

/** Runs the command, and returns what it prints. */
export function fasst(...words) {
  const command = join(import.meta.dirname, "../../apps/cli/bin/fasst.js");
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...words], {
    encoding: "utf8",
  });
  assert.equal(status, 0, stderr);
  return stderr + stdout;
}

/**
 * Each stem (a recording, a named stem or a file) has at least this SDR against its source. Sharing
 * the demo equally among three stems gives about 2 dB.
 */
async function hasSdr(decibels, stems, sources) {
  assert.equal(stems.length, sources.length);
  for (const [index, stem] of stems.entries()) {
    const audio = typeof stem === "string" ? await readAudioFile(stem) : (stem.audio ?? stem);
    const sdr = imageSdr(sources[index], audio);
    assert.ok(sdr >= decibels, `Stem ${index} has ${sdr} dB, not ${decibels}.`);
  }
}

const wavs = (folder, names) => names.map((name) => `${folder}/${name}.wav`);
const mono = (samples, sampleRate = 22050) => ({ sampleRate, channels: [samples] });
const channelOf = (audio, channel) => mono(audio.channels[channel]);

/** The constraint is the example file, which the separator's tests judge by its stems. */
async function isExample(constraint) {
  const example = await import(`../../packages/estimator/examples/${constraint.name}.mjs`);
  assert.equal(String(constraint.update), String(example[constraint.name].update));
}

export const claims = {
  "README.md#as-a-library": () => hasSdr(10, wavs(".", ["source-2", "source-1", "source-0"]), trio),

  "docs/getting-started.md#a-first-separation": async () => {
    await hasSdr(100, ["demo/mixture.wav"], [demo.mixture]);
    await hasSdr(20, wavs("demo", NAMES), trio);
  },
  "docs/getting-started.md#a-first-separation 2": async () => {
    const paths = wavs("separated/mixture", NUMBERED);
    await hasSdr(20, paths, trio);
    const stems = await Promise.all(paths.map((path) => readAudioFile(path)));
    await hasSdr(100, [sum(...stems)], [demo.mixture]);
    assert.match(readFileSync("separated/mixture/report.html", "utf8"), /source-3\.wav/);
  },

  "docs/hints.md#a-first-hints-file": () => hasSdr(20, wavs("separated/mixture", NAMES), trio),

  "docs/one-microphone.md#in-a-program": ({ turns: found }) => {
    for (const [talker, from, to] of turns) {
      const middle = (from + to) / 2;
      const heard = found.filter(({ start, end }) => start < middle && middle < end);
      assert.deepEqual(
        heard.map(({ name }) => name),
        [NUMBERED[talker]],
      );
    }
  },

  "docs/known-track.md#in-a-program": ({ rest, removed }) =>
    hasSdr(12, [rest, removed], [tape.hiss, tape.music]),

  "docs/scores.md#in-a-program": ({ stems, samples, tunes, tone }) => {
    const part = (pitches) =>
      mono(samples.map((_, n) => tone(pitches[Math.floor(n / 22050 / 0.6)], n / 22050)));
    return hasSdr(8, stems, [part(tunes.flute), part(tunes.cello)]);
  },

  "docs/recipes.md#run-a-recipe": () => hasSdr(20, wavs(".", NUMBERED), trio),
  "docs/recipes.md#options": ({ foreground, noise }) =>
    hasSdr(10, [foreground, noise], [tape.music, tape.hiss]),
  "docs/recipes.md#long-recordings": ({ stems }) =>
    hasSdr(100, ["leftmost.flac"], [stems[0].audio]),
  // As recorded, each track has about 10 dB.
  "docs/recipes.md#a-file-for-each-microphone": () =>
    hasSdr(16, ["flute-clean.wav", "guitar-clean.wav"], [take.flute, take.guitar]),
  "docs/recipes.md#hints": async ({ first, second }) => {
    const sources = [demo.flute, sum(demo.bass, demo.guitar)];
    for (const { stems } of [first, second]) await hasSdr(15, stems, sources);
    assert.notDeepEqual(first.stems[0].audio, second.stems[0].audio);
  },
  "docs/recipes.md#change-the-model-that-hints-give": ({ model, flute, rest }) => {
    assert.equal(model.spectralComponents[0].factors[0].constraint.type, "smooth");
    return hasSdr(15, [flute, rest], [demo.flute, sum(demo.bass, demo.guitar)]);
  },
  "docs/recipes.md#add-a-kind-of-hint": ({ withHum }) =>
    hasSdr(10, withHum.stems, [hum.hum, hum.flute]),
  "docs/recipes.md#from-a-cue": async ({ firstHalf }) => {
    const { audio } = firstHalf.stems.find(({ name }) => name === "bass");
    const [early, late] = [3.5, 4.5].map((seconds) => seconds * audio.sampleRate);
    await hasSdr(8, [cut(audio, 0, early)], [cut(demo.bass, 0, early)]);
    assert.ok(cut(audio, late).channels[0].every((sample) => Math.abs(sample) < 1e-3));
  },
  "docs/recipes.md#from-a-model": ({ karaoke }) =>
    hasSdr(10, karaoke.stems, [demo.flute, sum(demo.bass, demo.guitar)]),

  "docs/model-file.md#a-first-model": async () => {
    await hasSdr(20, wavs("separated/mixture", NAMES), trio);
    const saved = parseModel(readFileSync("separated/mixture/model.json"));
    assert.equal(saved.spectralComponents[2].factors[0].frequencyBlobs.value.shape[1], 16);
  },
  "docs/model-file.md#in-a-program": ({ model, flute, bass, guitar }) => {
    assert.deepEqual(parseModel(readFileSync("fit.json")), model);
    return hasSdr(20, [flute, bass, guitar], trio);
  },
  "docs/model-file.md#in-a-program 2": ({ stems }) =>
    hasSdr(
      10,
      stems,
      trio.map((source) => cut(source, 0, 60_000)),
    ),

  "docs/dictionaries.md#train-one": () => {
    // The bass has nothing above 1 kHz, which is bin 46.
    const { data, shape } = parseDictionary(readFileSync("bass.json")).patterns;
    const total = (entries) => entries.reduce((all, entry) => all + entry);
    assert.ok(total(data.subarray(0, 46 * shape[1])) > 0.99 * total(data));
  },
  "docs/dictionaries.md#from-formulas": ({ flute, bass, guitar }) =>
    hasSdr(10, [flute, bass, guitar], trio),
  "docs/dictionaries.md#fit-spectra-to-a-spectrogram": ({ magnitudes, approximation }) =>
    hasSdr(15, [mono(approximation.data)], [mono(magnitudes.data)]),

  "docs/constraints.md#in-a-hints-file": async () => {
    const hints = JSON.parse(readFileSync("rhythm.json", "utf8"));
    delete hints.sources[0].constraints;
    writeFileSync("plain.json", JSON.stringify(hints));
    fasst("separate", "rhythm.wav", "--hints", "plain.json", "--out", "plain");
    for (const [name, source] of Object.entries(rhythm)) {
      const without = imageSdr(source, await readAudioFile(`plain/rhythm/${name}.wav`));
      await hasSdr(without + 6, wavs("separated/rhythm", [name]), [source]);
    }
  },
  "docs/constraints.md#3-use-it-from-the-command-line": () => {
    const { spectralComponents } = parseModel(readFileSync("separated/mixture/model.json"));
    const { constraint } = spectralComponents[2].factors[0].frequencyBlobs;
    assert.notEqual(constraint.state.levels.data[0], 1);
    return hasSdr(15, wavs("separated/mixture", NAMES), trio);
  },
  "docs/constraints.md#1-the-constraint": async ({ plain }) => {
    const covariance = await computeCovariance(demo.mixture, { type: "stft", windowLength: 512 });
    const fit = async (type) => {
      const initial = createMultichannelNmf(covariance, { sources: 2 });
      initial.spectralComponents[0].factors[0].constraint = { type };
      const options = { iterations: 5, constraints: [plain] };
      return (await estimate(covariance, initial, options)).logLikelihood.at(-1);
    };
    assert.ok(Math.abs((await fit("plain")) - (await fit("nmf"))) < 1e-9);
  },
  // The saved file works as a plugin.
  "docs/constraints.md#1-the-constraint 2": () => {
    const example = new URL(
      "../../packages/schema/examples/multichannel-nmf.json",
      import.meta.url,
    );
    const model = JSON.parse(readFileSync(example, "utf8"));
    model.spectralComponents[0].factors[0].frequencyBlobs.constraint = { type: "tilted" };
    writeFileSync("model.json", JSON.stringify(model));
    const flags = "--model model.json --plugin tilted.mjs --iterations 2 --out fit.json";
    fasst("estimate", "demo/mixture.wav", ...flags.split(" "));
    const [factor] = parseModel(readFileSync("fit.json")).spectralComponents[0].factors;
    assert.notEqual(factor.frequencyBlobs.constraint.state.levels.data[0], 1);
  },
  "docs/constraints.md#two-takes-that-share-one-dictionary": ({ tied }) => isExample(tied),
  "docs/constraints.md#a-penalty-on-sources-that-are-active-together": ({ exclusive }) =>
    isExample(exclusive),
  "docs/constraints.md#a-prior-on-a-sources-direction": ({ direction }) => isExample(direction),

  "docs/from-fasst.md#the-user-guides-examples": async ({ images, model }) => {
    await hasSdr(10, images.toReversed(), trio);
    const saved = await readModel(readFileSync("mix_str.mat"));
    assert.deepEqual(saved.spatialComponents[0].value, model.spatialComponents[0].value);
  },

  "docs/audio-files.md#in-a-program": async () => {
    assert.equal(readFileSync("copy.flac", "latin1").slice(0, 4), "fLaC");
    await hasSdr(70, ["copy.flac"], [demo.mixture]);
  },
  "docs/audio-files.md#in-a-program 2": () =>
    hasSdr(100, ["left.wav"], [channelOf(demo.mixture, 0)]),
  "docs/audio-files.md#in-a-program 3": async ({ openAudioFile }) => {
    const channels = [0, 1].map((channel) => channelOf(demo.mixture, channel));
    await hasSdr(20, ["channel-1.mp3", "channel-2.mp3"], channels);
    const reader = await openAudioFile("channel-2.mp3");
    assert.equal((await reader.readMetadata()).tags.title, "Song (channel-2)");
    await reader.close();
  },

  // The demo is no song, but it has a bass in the middle.
  "docs/methods-music.md#in-a-program": async ({ drums, bass, melody, other }) => {
    await hasSdr(100, [sum(drums, bass, melody, other)], [demo.mixture]);
    await hasSdr(12, [bass], [demo.bass]);
  },
  "docs/methods-places.md#fits": ({ left, centre, right }) =>
    hasSdr(20, [left, centre, right], trio),
  "docs/methods-places.md#room": ({ images }) => {
    const [first, second] = images.map((image) => imageSdr(room.flute, image));
    return hasSdr(10, first > second ? images : images.toReversed(), [room.flute, room.guitar]);
  },
  "docs/methods-cleaning.md#the-model": ({ foreground, noise }) =>
    hasSdr(10, [foreground, noise], [tape.music, tape.hiss]),

  "docs/evaluation.md#in-a-program": ({ scores, stems }) =>
    scores.sources.forEach(({ sdr }, index) =>
      assert.ok(Math.abs(sdr - imageSdr(trio[index], stems[index].audio)) < 1e-6),
    ),

  "docs/live.md#on-the-command-line": () =>
    hasSdr(9, ["separated/tape/foreground.wav"], [tape.music]),
  "docs/live.md#in-a-program": ({ clean, live, sampleRate }) =>
    hasSdr(
      9,
      [cut({ sampleRate, channels: clean }, live.latencySamples)],
      [cut(tape.music, 0, -live.latencySamples)],
    ),

  "apps/recipes/README.md#fasstrecipes": ({ stems }) => hasSdr(20, stems, trio),
  "packages/evidence/README.md#fasstevidence": ({ bass, rest }) =>
    hasSdr(8, [bass, rest], [demo.bass, sum(demo.flute, demo.guitar)]),
  "packages/hints/README.md#fassthints": ({ guitar, rest }) =>
    hasSdr(10, [guitar, rest], [demo.guitar, sum(demo.flute, demo.bass)]),
  "packages/kernels/README.md#fasstkernels": ({ data }) =>
    assert.deepEqual([...data], [5, 11, 11, 25]),
  "packages/report/README.md#fasstreport": () =>
    assert.match(readFileSync("report.html", "utf8"), /Two tones.*low\.wav.*high\.wav/s),
  "packages/schema/README.md#fasstschema": ({ model }) =>
    assert.deepEqual(parseModel(readFileSync("model.json")), model),
  "packages/separator/README.md#fasstseparator": async ({
    sources,
    firstPattern,
    lastTwo,
    residual,
  }) => {
    await hasSdr(10, sources.toReversed(), trio);
    await hasSdr(10, [lastTwo], [sum(demo.flute, demo.bass)]);
    // One pattern is a part of the guitar, and the noise is next to nothing.
    const part = imageSdr(demo.guitar, firstPattern);
    assert.ok(part > 0.1 && part < 10, `${part}`);
    assert.ok(imageSdr(demo.mixture, residual) < 1);
  },
  "packages/transforms/README.md#fassttransforms": ({ audio, back }) =>
    hasSdr(100, [back], [audio]),
};
