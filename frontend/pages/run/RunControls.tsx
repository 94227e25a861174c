import { useState } from "preact/hooks";
import { setQuery } from "../../address";
import { api, byId, call, type Preset, type Run } from "../../api/client";
import type { RunFeed } from "../../api/feed";
import { ownField, SettingsDialog, typedNumber } from "../../components/SettingsForm";
import { isActive } from "../../components/State";
import { attempt } from "../../components/Toast";

const MORE = ownField("generations", "More generations", { type: "integer" });
const DEFAULT_MORE = 500;

interface Props {
  feed: RunFeed;
  run: Run;
  preset: Preset;
  onChanged(): void;
}

export function RunControls({ feed, run, preset, onChanged }: Props) {
  const [dialog, setDialog] = useState<"settings" | "continue" | null>(null);
  const summary = feed.run.value;
  const target = byId(run.id);
  const took = (changed: Run) => {
    feed.update(changed);
    onChanged();
  };
  const command = (name: "pause" | "resume" | "stop", title: string, primary = false) => (
    <button
      type="button"
      class={primary ? "primary" : ""}
      onClick={() => attempt(() => call(api.POST(`/api/runs/{id}/${name}`, target)).then(took))}
    >
      {title}
    </button>
  );
  const goOn = async ({ generations = `${DEFAULT_MORE}` }: Record<string, string>) => {
    const body = { generations: typedNumber(generations) };
    took(await call(api.POST("/api/runs/{id}/continue", { ...target, body })));
    setQuery({ generation: null, design: null });
  };

  return (
    <div class="actions">
      <button type="button" onClick={() => setDialog("settings")}>
        Settings
      </button>
      {summary.state === "paused" && command("stop", "Finish here")}
      {isActive(summary) && command("pause", "Pause", true)}
      {summary.state === "paused" && command("resume", "Resume", true)}
      {summary.state === "failed" && command("resume", "Try again", true)}
      {summary.state === "finished" && (
        <button type="button" class="primary" onClick={() => setDialog("continue")}>
          Continue
        </button>
      )}
      {dialog === "settings" && (
        <SettingsDialog
          title="Settings, from the next generation on"
          action="Apply"
          fields={preset.fields}
          values={run.settings}
          onlyLive
          onSubmit={(body) =>
            call(api.PATCH("/api/runs/{id}/settings", { ...target, body })).then(took)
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
          onSubmit={goOn}
          onClose={() => setDialog(null)}
        />
      )}
    </div>
  );
}
