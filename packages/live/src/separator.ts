import { OnlineEstimator } from "@fasst/estimator/online";
import { createRandom } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import { LONGEST_DELAY, READ_AHEAD } from "./backgrounds.js";
import { gridOf, planFraming } from "./framing.js";
import { modelOf, windowSecondsOf } from "./job-model.js";
import { jobOf } from "./jobs.js";
import { imagesFor, mixdown } from "./mixdown.js";
import type { LiveOptions } from "./options.js";
import { prepareLive } from "./prepare.js";
import { Schedule } from "./schedule.js";
import { type LiveSeparator, Stream } from "./stream.js";
import { Inlet, synthesis, Transformer } from "./tracks.js";

const DEFAULT_LATENCY = 0.064;
const REHEARSAL = { leastRate: 4000, leastOctaves: 2, blocks: 32, samples: 128 };

/** Prepares a job that separates sound while it arrives. It throws if the job would need the future. */
export async function createLiveSeparator(options: LiveOptions): Promise<LiveSeparator> {
  const prepared = await prepareLive(options);
  const live = await open(prepared);
  // A user's constraint may keep a state, so it sees only the real sound.
  if (!prepared.constraints?.length) await rehearse(prepared);
  return live;
}

/** Runs the job on noise at a low rate, so that the first blocks need not wait for the compilers. */
async function rehearse(options: LiveOptions): Promise<void> {
  const octaves = Math.floor(Math.log2(options.sampleRate / REHEARSAL.leastRate));
  if (octaves < REHEARSAL.leastOctaves) return;
  const sampleRate = Math.round(options.sampleRate / 2 ** octaves);
  const live = await open({ ...options, sampleRate });
  const random = createRandom(1);
  const noise = (channels = 0): Float32Array[] =>
    range(channels).map(() => new Float32Array(REHEARSAL.samples).map(() => random.normal()));
  for (let block = 0; block < REHEARSAL.blocks; block++)
    live.process(noise(options.channels), noise(options.knownChannels));
  live.close();
}

async function open(options: LiveOptions): Promise<LiveSeparator> {
  const { sampleRate, channels, constraints, latency = DEFAULT_LATENCY } = options;
  const job = jobOf(options);
  const ahead = job.sources.some(({ recording }) => recording) ? READ_AHEAD : 0;
  const framing = planFraming(sampleRate, windowSecondsOf(job, channels), latency);
  const leadHops = Math.floor((ahead * sampleRate) / framing.hop);
  const grid = gridOf(framing, options, leadHops);
  const { model, stems, cues, pace } = modelOf(job, grid, options.seed ?? 1);
  const estimator = await OnlineEstimator.create(model, {
    ...{ channels, constraints, hop: framing.hop, ...pace },
    precision: options.precision ?? "single",
    longestDelay: (LONGEST_DELAY + ahead) * sampleRate,
    stems: imagesFor(stems),
  });

  const transformer = new Transformer(framing);
  const inletsFor = (spectra: readonly Float64Array[]): [Inlet, Float64Array][] =>
    spectra.map((spectrum) => [new Inlet(transformer), spectrum]);
  const signals = [...estimator.predictions.values()].filter(({ prediction }) => prediction.signal);
  const [heard, known] = [estimator.frame.spectra, signals.flatMap(({ inputs }) => inputs)].map(
    inletsFor,
  );
  const inlets = [...heard, ...known].map(([inlet]) => inlet);
  const hops = stems.map((stem) => stem.channels.map(() => new Float64Array(framing.hop)));
  const steps = [
    ...[...heard, ...known].map(([inlet, spectrum]) => inlet.analysis(spectrum)),
    ...cues.beforePredictions.flatMap((cue) => cue(estimator)),
    ...estimator.predict,
    ...cues.beforeFit.flatMap((cue) => cue(estimator)),
    ...estimator.fit,
    ...estimator.images.flatMap((image, stem) =>
      image.map((spectrum, at) => synthesis(transformer, spectrum, hops[stem][at])),
    ),
    mixdown(stems, hops, inlets.slice(0, channels), 10 ** (-(options.reduce ?? Infinity) / 20)),
    ...estimator.learn,
  ];
  const schedule = new Schedule(steps, framing.hop);
  const recordings = job.sources.flatMap(({ recording }) => recording?.channels ?? []);
  const works = { estimator, schedule, inlets, hops, channels, recordings };
  const stream = new Stream(stems, framing.latency, works);
  const silence = range(channels).map(() => new Float32Array(framing.hop));
  for (let hop = 0; hop < leadHops; hop++) stream.process(silence);
  return stream;
}
