// The recordings that the samples read, and their true sources.
import { createDemoMixture } from "../../apps/recipes/dist/demo.js";
import { createRandom } from "../../packages/tensor/dist/index.js";

const { mixture, sources } = createDemoMixture();
const { sampleRate } = mixture;
const { length } = mixture.channels[0];

const recording = (samples, ...channels) => ({
  sampleRate,
  channels: channels.map((sample) => new Float32Array(samples).map((_, n) => sample(n))),
});

export const sum = (first, ...others) => ({
  sampleRate: first.sampleRate,
  channels: first.channels.map((samples, channel) =>
    samples.map((sample, n) =>
      others.reduce((all, { channels }) => all + channels[channel][n], sample),
    ),
  ),
});

export const cut = (audio, from, to) => ({
  ...audio,
  channels: audio.channels.map((samples) => samples.subarray(from, to)),
});

/** What `fasst demo` separates. */
export const demo = {
  mixture,
  ...Object.fromEntries(sources.map(({ name, audio }) => [name, audio])),
};

/** An instrument as a microphone hears it, so many samples late. */
const heard = (audio, channel, gain, delay) => (n) =>
  gain * (audio.channels[channel][n - delay] ?? 0);
const flute = (gain, delay) => heard(demo.flute, 0, gain, delay);
const guitar = (gain, delay) => heard(demo.guitar, 1, gain, delay);

const random = createRandom(1);
const hiss = () => 0.03 * random.normal();
const music = [0, 1].map((channel) => heard(mixture, channel, 1, sampleRate));

/** The demo in hiss, after a second of hiss alone. */
export const tape = {
  music: recording(4 * sampleRate, ...music),
  hiss: recording(4 * sampleRate, hiss, hiss),
};

const buzz = (n) =>
  [1, 2, 3].reduce(
    (all, k) => all + (0.1 / k) * Math.sin((2 * Math.PI * 50 * k * n) / sampleRate),
    0,
  );

/** The flute over a hum of 50 Hz. */
export const hum = { hum: recording(length, buzz), flute: recording(length, flute(1, 0)) };

const rattle = createRandom(2);
function beat(n) {
  const [time, age] = [n / sampleRate, (n / sampleRate) % 0.375];
  const kick = Math.sin(2 * Math.PI * (60 * age + 2 * (1 - Math.exp(-40 * age))));
  return Math.exp(-30 * age) * (time % 0.75 < 0.375 ? 0.5 * kick : 0.15 * rattle.normal());
}

function held(n) {
  const hertz = [55, 73.4, 65.4, 49][Math.floor(n / sampleRate / 2) % 4];
  const partial = (k) => (0.1 / k) * Math.sin((2 * Math.PI * hertz * k * n) / sampleRate);
  return [1, 2, 3, 4, 5].reduce((all, k) => all + partial(k), 0);
}

/** A bass that holds its notes, under a kick drum and a snare, in mono. */
export const rhythm = {
  bass: recording(length, held),
  drums: recording(length, beat),
};

/** Two microphones, which the instruments reach at different times. */
export const room = {
  flute: recording(length, flute(1, 0), flute(0.9, 5)),
  guitar: recording(length, guitar(0.9, 5), guitar(1, 0)),
};

/** A microphone close to each of two instruments, in its own channel. */
const close = {
  flute: recording(length, flute(1, 0), flute(0.3, 60)),
  guitar: recording(length, guitar(0.3, 60), guitar(1, 0)),
};
const track = (audio, channel, start) => ({
  sampleRate,
  channels: [audio.channels[channel].subarray(start)],
});

/** Each instrument at its own microphone. The guitar's starts half a second late. */
export const take = {
  flute: track(close.flute, 0, 0),
  guitar: track(close.guitar, 1, sampleRate / 2),
};

/** Who speaks from when to when in interview.wav. */
export const turns = [0, 1, 2, 3, 4, 5].map((turn) => [turn % 2, 4 * turn, 4 * turn + 4]);

/** The files of the folder in which a page's samples run, beside those of `fasst demo`. */
export const files = () => ({
  "song.wav": mixture,
  "tape.wav": sum(tape.music, tape.hiss),
  "hum.wav": sum(hum.hum, hum.flute),
  "rhythm.wav": sum(rhythm.bass, rhythm.drums),
  "room.wav": sum(room.flute, room.guitar),
  "take/flute.wav": track(sum(close.flute, close.guitar), 0, 0),
  "take/guitar.wav": track(sum(close.flute, close.guitar), 1, sampleRate / 2),
});
