/** Starting runs. */
import { navigate, query } from "../address";
import { api, call, type Preset, type Settings } from "../api/client";
import { dialogField, SettingsDialog } from "../controls/settings/SettingsDialog";
import { integerOrText } from "../numerals";

interface Start {
  preset: Preset;
  /** By default the one that the address names, or else the person's oldest. */
  project?: string;
  settings?: Settings;
}

export const SEED = dialogField("seed", "Seed", {
  type: "integer",
  group: "Search",
  main: false,
  optional: true,
  description: "The same seed and settings give the same run. With none, one is drawn.",
});

/** What was typed into `SEED`, as a request takes it. */
export function seedOf(typed = "") {
  return typed.trim() ? integerOrText(typed) : null;
}

export function verbFor(preset: Preset): string {
  return preset.settings.search === "by-eye" ? "Breed" : "Evolve";
}

export async function startRun({ preset, project, settings }: Start, seed = ""): Promise<void> {
  const body = {
    preset: preset.name,
    project: project ?? query("project"),
    settings,
    seed: seedOf(seed),
  };
  navigate((await call(api.POST("/api/runs", { body }))).url);
}

export function StartDialog({ onClose, ...start }: Start & { onClose(): void }) {
  return (
    <SettingsDialog
      title={start.preset.title}
      action="Start"
      fields={[SEED, ...start.preset.fields]}
      values={{ ...start.preset.settings, ...start.settings }}
      onSubmit={({ seed, ...edited }) =>
        startRun({ ...start, settings: { ...start.settings, ...edited } }, seed)
      }
      onClose={onClose}
    >
      <p class="soft">{start.preset.summary}</p>
    </SettingsDialog>
  );
}
