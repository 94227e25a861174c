/** Starting runs. */
import { navigate, query } from "../address";
import { api, call, type Field, type Preset, type Settings } from "../api/client";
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
  description: "The same seed and settings give the same run. Left empty, it is chosen at random.",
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

/** Order a preset's fields so that the main ones about what is made come before the search's. */
function taskFirst({ fields, problem_settings }: Preset): Field[] {
  const isTask = ({ name, main }: Field) => main && problem_settings.includes(name);
  return [...fields.filter(isTask), ...fields.filter((field) => !isTask(field))];
}

export function StartDialog({ onClose, ...start }: Start & { onClose(): void }) {
  return (
    <SettingsDialog
      title={start.preset.title}
      action="Start"
      fields={[SEED, ...taskFirst(start.preset)]}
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
