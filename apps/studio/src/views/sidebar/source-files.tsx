import { X } from "lucide-preact";
import type { ComponentChildren, VNode } from "preact";
import { setUse } from "../../state/attaching.js";
import { changeSource } from "../../state/editing.js";
import type { Source } from "../../state/project.js";
import { attachments } from "../../state/session.js";
import { isDictionary, type Use, usesOf, withUse } from "../../state/uses.js";
import { Button } from "../controls.js";
import { Field } from "../fields.js";

const USES: Record<Use, string> = {
  examples: "An example",
  recording: "A known track",
  estimates: "A stem from another tool",
};

/** The recordings and dictionaries of a source, and what each is to it. */
export function SoundFiles({ source }: { source: Source }): VNode {
  const entry = ([path, use]: [string, Use]): VNode => {
    const remove = (): void => changeSource(source.id, "Remove file", withUse(source, path));
    const hasOtherTrack = (source.recording ?? path) !== path;
    return (
      <Attachment key={path} label="File" path={path} onRemove={remove}>
        {!isDictionary(path) && (
          <Field label="It is">
            <select
              aria-label={`What ${path} is`}
              value={use}
              onChange={({ currentTarget }) => setUse(source, path, currentTarget.value as Use)}
            >
              {Object.entries(USES).map(([value, text]) => (
                <option key={value} value={value} disabled={value === "recording" && hasOtherTrack}>
                  {text}
                </option>
              ))}
            </select>
          </Field>
        )}
      </Attachment>
    );
  };
  return <>{[...usesOf(source)].map(entry)}</>;
}

interface AttachmentProps {
  label: string;
  path: string;
  onRemove: () => void;
  children?: ComponentChildren;
}

export function Attachment({ label, path, onRemove, children }: AttachmentProps): VNode {
  const isMissing = !attachments.value.has(path);
  return (
    <>
      <Field label={label}>
        <span
          class={`file ${isMissing ? "missing" : ""}`}
          title={isMissing ? `Drop ${path} on the page` : path}
        >
          {isMissing && "Missing: "}
          {path}
        </span>
        <Button
          label={`Remove ${path}`}
          icon={X}
          iconOnly
          class="quiet small removes"
          onClick={onRemove}
        />
      </Field>
      {children}
    </>
  );
}
