import { CircleAlert, Info, LoaderCircle, X } from "lucide-preact";
import type { VNode } from "preact";
import { attempt, dismiss, notices, recording, waitingFor } from "../state/session.js";
import { Button } from "./controls.js";
import { ExportDialog } from "./export-dialog.js";
import { dropTarget } from "./files.js";
import { Header } from "./header.js";
import { HelpDialog } from "./help-dialog.js";
import { dialog } from "./keys.js";
import { RecipeDialog } from "./recipe-dialog.js";
import { Sidebar } from "./sidebar/sidebar.js";
import { Timeline } from "./timeline/timeline.js";
import { Tip } from "./tip.js";
import { Toolbar } from "./toolbar.js";
import { Looks, Transport } from "./transport.js";
import { Welcome } from "./welcome.js";

const DIALOGS = { help: HelpDialog, export: ExportDialog, recipe: RecipeDialog };

export function App(): VNode {
  const Open = dialog.value && DIALOGS[dialog.value];
  return (
    <>
      <Header />
      {recording.value ? (
        <main class="desk" key={recording.value.key}>
          <Sidebar />
          <section class="editor" aria-label="Recording">
            <Toolbar />
            <Tip />
            <Timeline />
          </section>
          <Transport />
          <Looks />
        </main>
      ) : (
        <Welcome />
      )}
      <Notices />
      <DropHint />
      {Open && <Open onClose={() => (dialog.value = undefined)} />}
    </>
  );
}

function Notices(): VNode {
  return (
    <div class="notices" aria-live="polite">
      {waitingFor.value && (
        <p class="notice">
          <LoaderCircle size={16} class="spinning" aria-hidden />
          <span>{waitingFor.value}</span>
        </p>
      )}
      {notices.value.map((notice) => (
        <p
          key={notice.text}
          class={`notice ${notice.kind}`}
          role={notice.kind === "error" ? "alert" : undefined}
        >
          {notice.kind === "error" ? (
            <CircleAlert size={16} aria-hidden />
          ) : (
            <Info size={16} aria-hidden />
          )}
          <span>
            {notice.text}
            {notice.remedy && (
              <Button
                label={notice.remedy.label}
                class="small remedy"
                onClick={() => {
                  dismiss(notice);
                  if (notice.remedy) attempt(notice.remedy.run);
                }}
              />
            )}
          </span>
          <Button
            label="Dismiss"
            icon={X}
            iconOnly
            class="quiet small dismiss removes"
            onClick={() => dismiss(notice)}
          />
        </p>
      ))}
    </div>
  );
}

function DropHint(): VNode | null {
  if (dropTarget.value !== "page" || !recording.value) return null;
  return (
    <div class="drop-hint">
      <strong>Drop to open a recording, its tracks, a hints file or a score</strong>
      <span>
        Drop on a source or its lane to give it an example, a known track, a stem or a score.
      </span>
    </div>
  );
}
