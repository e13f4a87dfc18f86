import { LIMITS } from "@fasst/tensor";
import { Option } from "commander";
import {
  byOption,
  iterationsOption,
  jobOptions,
  modelFitOptions,
  modelOption,
  noiseOption,
  option,
  pluginOption,
  precisionOption,
  seedOption,
  statesOption,
  stemOptions,
  trackOption,
} from "../options.js";
import { type Definition, recordings } from "./definition.js";
import * as read from "../values.js";

/** `fasst separate`. */
export const separate = (): Definition => ({
  name: "separate",
  summary: "Split recordings into stems",
  details:
    "Without --recipe or --model, FASST chooses a recipe from the other flags, or else by " +
    "listening to the recording, and says which. Any recipe takes --hints, --score, --labels " +
    "and the flags under What to take out.",
  // With --stems, their sum may be the recording.
  argument: recordings().argOptional(),
  options: {
    "What is in the recording": [
      option("-r, --recipe <name>", "one of those that fasst recipes lists", read.nonEmpty),
      option(
        "-s, --sources <n>",
        "how many sources there are",
        read.wholeNumber(1, LIMITS.spatialComponents),
      ),
      option("--hints <file>", "all that you know of each source, as JSON", read.nonEmpty),
      option("--score <file>", "a MIDI file of the piece: a stem for each track", read.nonEmpty),
      option(
        "--stems <folder>",
        "stems from another tool, to mend or split further",
        read.nonEmpty,
      ),
      option(
        "--labels <file>",
        "who plays when: labels, RTTM, subtitles, TextGrid, CSV",
        read.nonEmpty,
      ),
      option(
        "--noise-sample <file|range>",
        "the noise alone: a file, or seconds of the input such as 0-1.5",
        read.rangeOrPath,
      ),
      option(
        "--dictionary <stem=file>",
        "spectra from train: drums, bass, or a source of the hints",
        read.dictionary,
      ),
      option("--without <cues>", "cues of the recipe music to turn off, such as glide", read.list),
    ],
    "What to take out": [
      new Option("--denoise", "noise, which becomes the stem noise"),
      new Option("--dereverb", "late reverberation, which becomes the stem reverberation"),
      option(
        "--remove <file>",
        "a known track: this very sound, wherever it plays; repeatable",
        read.pathList,
      ),
      option(
        "--reduce <dB>",
        "only turn these, or bleed, down by this much (default: remove them)",
        read.decibels,
      ),
    ],
    "Microphones and tracks": [
      new Option("--join", "read the files, or each folder, as the channels of one recording"),
      new Option(
        "--no-align",
        "trust that those files are in step, and do not check by their sound",
      ),
      trackOption(),
    ],
    Live: [
      new Option("--live", "separate the sound while it arrives (default job: denoise)"),
      option(
        "--latency <ms>",
        "the most by which the stems may lag (default: 64)",
        read.milliseconds(5, 1000),
      ),
      option(
        "--send <stems>",
        "for --out -: a stem, several with commas, or all (default: the first)",
        read.nonEmpty,
      ),
    ],
    "Your own model": [
      modelOption("fit this model instead of a recipe's").conflicts("recipe"),
      pluginOption(),
      byOption(),
      ...modelFitOptions(),
      statesOption(),
    ],
    Fitting: [
      iterationsOption("the recipe's"),
      noiseOption(),
      seedOption(),
      option(
        "--segment <seconds>",
        "fit a long recording in pieces this long (default: the recipe's)",
        read.positiveNumber(2),
      ),
    ],
    Output: [
      ...stemOptions({ canPipe: true }),
      option("--two-stems <stem>", "write only <stem> and no-<stem>", read.nonEmpty),
      new Option("--save-model", "write the fitted model.json"),
      new Option("--save-labels", "write turns.rttm: who is heard when"),
      new Option("--save-score", "write aligned.mid: the score as it is played"),
      new Option("--report", "write report.html, with spectrograms and players"),
    ],
    Batches: [
      new Option("--skip-existing", "leave out recordings that have their stems").conflicts(
        "overwrite",
      ),
      option("--shard <k/n>", "do only the kth of n shares of the inputs, from 1", read.shard),
    ],
    Options: [precisionOption("single"), ...jobOptions()],
  },
  examples: {
    "interview.m4a --sources 2 --denoise --dereverb": "a clean stem for each of two talkers",
    "take/ --recipe bleed --reduce 12": "a file for each microphone, with 12 dB less bleed",
    "mic1.wav mic2.wav --join --recipe room --save-labels": "a meeting, and who spoke when",
    "song.mp3": "drums, bass, melody and other",
    "song.mp3 --two-stems vocals --format flac": "karaoke",
    "show.wav --remove jingle.flac": "take out a known track",
    "- --live --out - < talk.wav | ffplay -": "less noise, while the sound arrives",
    "tape.wav --noise-sample 0-1.5": "remove a steady noise",
    "trio.wav --sources 3 --report": "sources in different places",
    "band.wav --hints band.json": "all that you know: kinds, pans, times, examples, regions",
    "quartet.wav --score quartet.mid": "a stem for each part of a score",
    "talk.wav --labels talk.txt": "you mark who speaks when",
    "mix.wav --model model.json --save-model": "your own model",
    "albums/ -o stems --skip-existing": "a batch that can resume",
  },
  load: () => import("../commands/separate.js"),
});
