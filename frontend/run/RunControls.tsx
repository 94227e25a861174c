import { useState } from "preact/hooks";
import { integerQuery, setQuery } from "../address";
import { api, byId, call, isActive, may, type Preset, type Run } from "../api/client";
import type { RunFeed } from "../api/feed";
import { Dialog } from "../controls/FormDialog";
import { dialogField, SettingsDialog } from "../controls/settings/SettingsDialog";
import { attempt } from "../controls/Toast";
import { ForkDialog } from "../design/forking";
import { integerOrText } from "../numerals";
import { ShareDialog } from "../sharing/ShareDialog";

const MORE = dialogField("generations", "More generations", { type: "integer" });
const DEFAULT_MORE = 500;

/** What the buttons do whose names are words of the field. */
const HINTS: Partial<Record<string, string>> = {
  fork: "Start a new run from this generation, perhaps with other settings",
  save: "Download the run as a file or a spreadsheet. It is kept here in any case",
  "step-in": "Stop the machine, and choose the next parents yourself",
};

interface Props {
  feed: RunFeed;
  run: Run;
  preset: Preset;
  onChanged(): void;
}

export function RunControls({ feed, run, preset, onChanged }: Props) {
  const [dialog, setDialog] = useState<"settings" | "continue" | "share" | "fork" | "save" | null>(
    null,
  );
  const summary = feed.run.value;
  const target = byId(run.id);
  const applyAnswer = (changed: Run) => {
    feed.update(changed);
    if (changed.state === "waiting") setQuery({ generation: null, design: null });
    onChanged();
  };
  const commandButton = (
    name: "pause" | "resume" | "stop" | "step-in",
    title: string,
    primary = false,
  ) => (
    <button
      type="button"
      class={primary ? "primary" : ""}
      title={HINTS[name]}
      onClick={() =>
        attempt(() => call(api.POST(`/api/runs/{id}/${name}`, target)).then(applyAnswer))
      }
    >
      {title}
    </button>
  );
  const continueRun = async ({ generations = `${DEFAULT_MORE}` }: Record<string, string>) => {
    const body = { generations: integerOrText(generations) };
    applyAnswer(await call(api.POST("/api/runs/{id}/continue", { ...target, body })));
    setQuery({ generation: null, design: null });
  };

  const shown = Math.min(Math.max(integerQuery("generation") ?? Infinity, 0), summary.generation);
  const dialogButton = (name: typeof dialog, title: string, primary = false) => (
    <button
      type="button"
      class={primary ? "primary" : ""}
      title={HINTS[name ?? ""]}
      onClick={() => setDialog(name)}
    >
      {title}
    </button>
  );
  const { state } = summary;

  return (
    <div class="actions">
      {may(run, "owner") && dialogButton("share", "Share")}
      {shown >= 0 && dialogButton("fork", "Fork")}
      {shown >= 0 && dialogButton("save", "Save")}
      {may(run, "edit") && (
        <>
          {dialogButton("settings", "Settings")}
          {state !== "waiting" && shown >= 0 && commandButton("step-in", "Pick by eye")}
          {(state === "paused" || (state === "waiting" && preset.formula)) &&
            shown >= 0 &&
            commandButton("stop", "Finish here")}
          {isActive(summary) && commandButton("pause", "Pause", true)}
          {state === "paused" && commandButton("resume", "Resume", true)}
          {state === "failed" && commandButton("resume", "Try again", true)}
          {state === "finished" && preset.formula && dialogButton("continue", "Continue", true)}
        </>
      )}
      {dialog === "share" && <ShareDialog runId={run.id} onClose={() => setDialog(null)} />}
      {dialog === "save" && (
        <Dialog title="Save this run" onClose={() => setDialog(null)}>
          {[
            ["file", "Run file, to go on with elsewhere"],
            ["sheets/history.csv", "Fitness by generation, as CSV"],
            [`sheets/designs.csv?generation=${shown}`, `Designs of generation ${shown}, as CSV`],
            ["sheets/designs.csv", "Designs of every generation, as CSV"],
          ].map(([path, title]) => (
            <a key={path} class="button" download href={`/api${run.url}/${path}`}>
              {title}
            </a>
          ))}
        </Dialog>
      )}
      {dialog === "fork" && (
        <ForkDialog {...{ run, preset }} generation={shown} onClose={() => setDialog(null)} />
      )}
      {dialog === "settings" && (
        <SettingsDialog
          title="Settings, from the next generation on"
          action="Apply"
          fields={preset.fields}
          values={run.settings}
          onlyLive
          onSubmit={(body) =>
            call(api.PATCH("/api/runs/{id}/settings", { ...target, body })).then(applyAnswer)
          }
          onClose={() => setDialog(null)}
        />
      )}
      {dialog === "continue" && (
        <SettingsDialog
          title="Continue the run"
          action="Continue"
          fields={[MORE]}
          values={{ generations: DEFAULT_MORE }}
          onSubmit={continueRun}
          onClose={() => setDialog(null)}
        />
      )}
    </div>
  );
}
