import type { Cue } from "@fasst/evidence";
import type { Audio } from "@fasst/tensor";
import { stft } from "@fasst/transforms";
import { describeForeground } from "./denoise-model.js";
import { findNoisePowers, noiseWindowLength } from "./powers.js";
import { measureNoise, type NoiseProfile } from "./profile.js";

/** What is known of a noise. */
export interface NoiseFloorOptions {
  /** A recording of the noise alone, at the level that it has. Default: the quietest frames. */
  noiseSample?: Audio;
  /** Says that the foreground is a talker, with no instrument to keep. Default: the recording tells. */
  speech?: boolean;
}

/** Tells a foreground from the hiss, hum and rumble under it. */
export const noiseFloor: Cue<NoiseFloorOptions, NoiseProfile> = {
  name: "noise floor",
  cost: 1.5,
  async listen(audio, { noiseSample, speech, seed, threads, precision, signal }, { memory, note }) {
    const spectrogram = stft(audio, noiseWindowLength(audio.sampleRate, { speech }));
    const known = noiseSample
      ? { profile: memory ?? measureNoise(noiseSample, spectrogram) }
      : { memory };
    const options = { ...known, speech, seed, threads, precision, signal };
    const found = await findNoisePowers(spectrogram, options);
    if (!noiseSample) note("The noise was learnt from the quietest frames.");
    if (found.mains) note(`A mains hum of ${Math.round(found.mains)} Hz was taken out.`);
    return { evidence: describeForeground(spectrogram, found, options), memory: found.memory };
  },
};
