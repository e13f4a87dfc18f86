import type { Range, SourceKind } from "@fasst/hints";
import { useSignal } from "@preact/signals";
import { Paperclip, Trash2 } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { giveFiles } from "../../state/attaching.js";
import { changeSource, project, removeSource } from "../../state/editing.js";
import type { Source } from "../../state/project.js";
import {
  attachments,
  channelCount,
  highestHertz,
  isStereo,
  recording,
  tell,
} from "../../state/session.js";
import type { Track } from "../../workers/engine/attachments.js";
import { engine } from "../../workers/index.js";
import { Button } from "../controls.js";
import { Field, NumberField, RangeFields } from "../fields.js";
import { chooseFiles } from "../files.js";
import { MarkEditor } from "./mark-editor.js";
import { Attachment, SoundFiles } from "./source-files.js";

const KINDS: Record<SourceKind, string> = {
  voice: "Voice (sung)",
  speech: "Speech",
  pitched: "Pitched instrument",
  bass: "Bass",
  drums: "Drums",
  noise: "Noise",
};

/** A recipe's stem has a sound, so the user hears where that goes. */
function remove({ id, name, stem, microphone }: Source): void {
  const wasTrack = project.value.recipe === "bleed" && microphone !== undefined;
  removeSource(id);
  if (!project.value.recipe) return;
  if (wasTrack) tell(`The track of “${name}” is no longer exported. Undo brings it back.`);
  else if (stem) {
    tell(
      `“${name}” is no longer a stem, so its sound goes to the others. To be rid of that sound, ` +
        "undo this and mute it.",
    );
  }
}

export function SourceDetails({ source }: { source: Source }): VNode {
  const { id, name, kind, pan, hertz, score } = source;
  const setHertz = (range: Range): void => {
    const isAll = range[0] === 0 && range[1] === highestHertz.value;
    changeSource(id, "Hertz", { hertz: isAll ? undefined : range });
  };

  return (
    <div class="details">
      <Field label="Kind">
        <select
          aria-label="Kind"
          value={kind ?? ""}
          onChange={({ currentTarget }) =>
            changeSource(id, "Kind", {
              kind: (currentTarget.value || undefined) as SourceKind | undefined,
            })
          }
        >
          <option value="">Anything</option>
          {Object.entries(KINDS).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      </Field>
      {(isStereo.value || pan !== undefined) && (
        <Field label="Pan">
          <NumberField
            label="Pan in degrees"
            placeholder="Anywhere"
            unit="−45 to 45°"
            value={pan}
            least={-45}
            most={45}
            onChange={(value) => changeSource(id, "Pan", { pan: value })}
          />
        </Field>
      )}
      {((channelCount.value > 1 && !isStereo.value) || source.microphone) && (
        <Microphone source={source} />
      )}
      <Field label="Hertz">
        <RangeFields
          labels={["Lowest frequency", "Highest frequency"]}
          range={hertz}
          most={highestHertz.value}
          onChange={setHertz}
        />
      </Field>
      <MarkEditor source={source} />
      <SoundFiles source={source} />
      {score && (
        <Attachment
          label="Score"
          path={score.file}
          onRemove={() => changeSource(id, "Remove score", { score: undefined })}
        />
      )}
      {score && <TrackChoice id={id} score={score} />}
      <div class="card-row">
        <Button
          label="Add audio or MIDI"
          tip="An example, a known track, a stem from another tool, or a score. You can also drop it here."
          icon={Paperclip}
          class="small dashed wide"
          onClick={() => chooseFiles((files) => giveFiles(id, files))}
        />
        <Button
          label={`Remove ${name}`}
          icon={Trash2}
          iconOnly
          class="quiet small removes"
          onClick={() => remove(source)}
        />
      </div>
    </div>
  );
}

function Microphone({ source: { id, microphone } }: { source: Source }): VNode {
  const names = recording.value?.channelNames;
  const all = names
    ? [...new Set(names)]
    : Array.from({ length: channelCount.value }, (_, at) => at + 1);
  // A hints file may give a list, or a name without its extension.
  const options: Source["microphone"][] = [undefined, ...all];
  if (!options.includes(microphone)) options.push(microphone);
  return (
    <Field label="Microphone">
      <select
        aria-label="Closest microphone"
        value={options.indexOf(microphone)}
        onChange={({ currentTarget }) =>
          changeSource(id, "Microphone", { microphone: options[currentTarget.selectedIndex] })
        }
      >
        {options.map((option, index) => (
          <option key={index} value={index}>
            {typeof option === "number" ? `Channel ${option}` : String(option ?? "None of its own")}
          </option>
        ))}
      </select>
    </Field>
  );
}

function TrackChoice({ id, score }: { id: number; score: NonNullable<Source["score"]> }): VNode {
  const tracks = useSignal<Track[]>([]);
  const file = attachments.value.get(score.file);
  useEffect(() => {
    // A separation reports what is wrong with the file.
    if (file)
      engine.readScore(file).then(
        (found) => (tracks.value = found),
        () => undefined,
      );
  }, [file]);
  const chosen = tracks.value.find(
    ({ number, name }) => score.track === number || score.track === name,
  );
  return (
    <Field label="Track">
      <select
        aria-label="Track of the score"
        disabled={tracks.value.length === 0}
        value={chosen?.number}
        onChange={({ currentTarget }) =>
          changeSource(id, "Track", { score: { ...score, track: Number(currentTarget.value) } })
        }
      >
        {tracks.value.map(({ number, name }) => (
          <option key={number} value={number}>
            {name}
          </option>
        ))}
      </select>
    </Field>
  );
}
