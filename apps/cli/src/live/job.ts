import type { HintKind, Hints } from "@fasst/hints";
import { gatherHints } from "@fasst/hints/internal";
import { createLiveSeparator, type LiveOptions, type LiveSeparator } from "@fasst/live";
import type { MixtureModel } from "@fasst/schema";
import type { Track } from "../batch.js";
import type { OverwriteGuard } from "../files/guard.js";
import type { SeparateFlags } from "../flags.js";
import { loadPlugins } from "../plugins.js";
import { readKnowledge } from "../separation/knowledge.js";
import type { MethodContext } from "../separation/plan.js";
import { candidatesFor, OWN_MODEL } from "../separation/usage.js";
import type { Feed } from "./feed.js";

/** What the flags ask of every recording of a live command. */
export interface LiveJob {
  /** Its recipe, if the flags name or imply one. */
  recipe?: string;
  start(feed: Feed, track: Track): Promise<LiveSeparator>;
}

/** The recipe that the flags ask for. Where nothing is said, a live input is taken for noisy speech. */
function liveRecipe(flags: SeparateFlags): string | undefined {
  const [name] = candidatesFor(flags);
  if (flags.recipe !== undefined) return name;
  if ([OWN_MODEL, "hints", "guided"].includes(name)) return undefined;
  return name === "music" ? "denoise" : name;
}

/** Reads the files that the flags name, before any recording is opened. */
export async function loadLiveJob(flags: SeparateFlags, context: MethodContext): Promise<LiveJob> {
  const { sources, denoise, dereverb, reduce, seed, precision, latency } = flags;
  const { constraints, kinds } = await loadPlugins(flags.plugin);
  const told = await readTold(flags, context.guard, kinds);
  const { noiseSample, dictionaries, labelsFor } = await readKnowledge(flags, context);
  const recipe = liveRecipe(flags);
  const options = {
    ...{ recipe, sources, denoise, dereverb, reduce, seed, precision, constraints, noiseSample },
    latency: latency && latency / 1000,
    model: await readModel(flags.model, context.guard),
  };
  return {
    recipe,
    async start(feed, track) {
      const { hints, files } = gatherHints({ ...told, dictionaries, labels: labelsFor?.(track) });
      const isBleed = (recipe ?? hints.recipe) === "bleed";
      return createLiveSeparator({
        ...options,
        ...(hints.sources.length > 0 && { hints, files }),
        sampleRate: feed.sampleRate,
        channels: feed.channelNames.length,
        channelNames: feed.channelNames,
        knownChannels: feed.known.reduce((sum, { channelCount }) => sum + channelCount, 0),
        microphones: isBleed ? await microphonesOf(feed, hints) : undefined,
      });
    },
  };
}

async function readTold(
  { hints: path }: SeparateFlags,
  guard: OverwriteGuard,
  kinds: HintKind[],
): Promise<Pick<LiveOptions, "hints" | "files">> {
  if (path === undefined) return {};
  const { readHintFiles, readHints } = await import("../files/hints-file.js");
  const hints = readHints(path, kinds);
  return { hints, files: await readHintFiles(hints, path, { guard, kinds }) };
}

async function readModel(
  path: string | undefined,
  guard: OverwriteGuard,
): Promise<MixtureModel | undefined> {
  if (path === undefined) return undefined;
  const { openModel } = await import("../files/model-file.js");
  return (await openModel(path, { guard })).template as MixtureModel;
}

async function microphonesOf(feed: Feed, { sources }: Hints): Promise<LiveOptions["microphones"]> {
  const tracks = feed.tracks.map(({ name, channels }) => ({ source: { name }, channels }));
  const take = await import("@fasst/recipes/take");
  return take.microphonesOf({ tracks, channelNames: feed.channelNames }, sources);
}
