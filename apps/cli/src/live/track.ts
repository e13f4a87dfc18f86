import type { Track } from "../batch.js";
import { STANDARD_OUTPUT } from "../files/names.js";
import { formatDuration } from "../format.js";
import type { Job, TrackResult } from "../separation/track.js";
import { say, warn } from "../terminal.js";
import { type LiveBlock, liveBlocks } from "./blocks.js";
import type { Feed } from "./feed.js";
import { openFolder, writeFolder } from "./folder.js";
import { untilInterrupted } from "./interrupt.js";
import type { LiveJob } from "./job.js";
import { withFeed } from "./open-feed.js";
import { outputsOf, sentOutput } from "./outputs.js";
import { Pace } from "./pace.js";
import { sendWav } from "./standard-output.js";
import { withStatus } from "./status.js";

/** How long Ctrl-C waits for a reader of standard output that takes no more. */
const PATIENCE_MS = 3000;
/** Tracks of one recorder differ in length by less than this. */
const SAME_LENGTH_SECONDS = 0.1;

/** What all the recordings of one live command share. */
export type LiveCommand = Omit<Job, "method"> & { job: LiveJob };

/** Separates one recording as it arrives, into its folder or to standard output. */
export async function separateLive(
  track: Track,
  label: string,
  command: LiveCommand,
): Promise<TrackResult> {
  const { flags, job } = command;
  const isBleed = job.recipe === "bleed";
  const warnings: string[] = [];
  const onWarning = (message: string): void => {
    warnings.push(message);
    warn(message);
  };
  const target = flags.out === STANDARD_OUTPUT ? undefined : openFolder(track, command);
  if (target?.isDone) {
    say(`${label}: skipped, as ${target.folder.path} has its stems`);
    return { status: "skipped", folder: target.folder.path };
  }

  return withFeed(track, flags.remove ?? [], { track: flags.track, onWarning }, async (feed) => {
    if (flags.align) checkInStep(feed, label, onWarning);
    const separator = await job.start(feed, track);
    const latency = separator.latencySamples / feed.sampleRate;
    const pace = new Pace();
    const announce = (what: string): AsyncIterable<LiveBlock> => {
      say(`${label}: live, with a latency of ${Number((1000 * latency).toFixed(1))} ms: ${what}`);
      return withStatus(liveBlocks(feed, separator, pace), { feed, pace, label, onWarning });
    };
    try {
      const outputs = outputsOf(separator.stems, feed, { ...flags, isBleed });
      const work = async (): Promise<Partial<TrackResult>> => {
        if (target)
          return writeFolder(announce, outputs, { ...command, ...target, feed, track, label });
        const sent = sentOutput(outputs, flags.send);
        await sendWav(announce(`${sent.name} on standard output`), sent, feed, flags);
        return {};
      };
      // The stems of a file can be made again, so Ctrl-C leaves none, as in any other job.
      const result = await (target && !feed.isPiped
        ? work()
        : untilInterrupted(work, () => feed.stop(), target ? undefined : PATIENCE_MS));
      if (pace.hurriedSeconds > 0)
        say(
          `  To keep up, the fit did less for ${formatDuration(pace.hurriedSeconds)} of the sound.`,
        );
      feed.checkComplete();
      return { status: "done", recipe: job.recipe, latency, ...result, warnings };
    } finally {
      separator.close();
    }
  });
}

/** Warns of files that may be of separate recorders. */
function checkInStep({ tracks, sampleRate }: Feed, label: string, onWarning: typeof warn): void {
  const lengths = tracks
    .filter(({ input }) => !input.isPipe && !input.metadata.broadcast?.timeReference)
    .map(({ input }) => input.expectedLength);
  if (Math.max(...lengths) - Math.min(...lengths) <= SAME_LENGTH_SECONDS * sampleRate) return;
  onWarning(
    `The tracks of ${label} differ in length, and are taken to start together, as aligning them ` +
      "needs the whole take. If they do not, leave out --live.",
  );
}
