/** Planning a study: one of the papers' comparisons, or any setting of any preset. */
import { useState } from "preact/hooks";
import { navigate } from "../address";
import {
  ApiError,
  api,
  call,
  type Field,
  loadPresets,
  type Preset,
  type ReadyMade,
} from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { dialogField, SettingsDialog } from "../controls/settings/SettingsDialog";
import { integerOrText, splitValues } from "../numerals";

const SEEDS = dialogField("seeds", "Seeds", {
  type: "integer",
  description: "How many runs to make for each value.",
});
const FIRST_SEEDS = "5";

function canVary({ multiline, editor, choices, name }: Field): boolean {
  return !multiline && !editor && choices?.length !== 1 && name !== "search";
}

/** A study of one setting, with its choices or else its default between half and twice that. */
function studyOf(preset: Preset, field: Field): ReadyMade {
  const usual = Number(preset.settings[field.name]) || 1;
  const around = [field.type === "integer" ? Math.ceil(usual / 2) : usual / 2, usual, 2 * usual];
  const allowed = around.map((value) =>
    Math.min(Math.max(value, field.minimum ?? -Infinity), field.maximum ?? Infinity),
  );
  const values = field.choices ?? [...new Set(allowed)];
  return { title: "", summary: "", preset: preset.name, setting: field.name, values, settings: {} };
}

function Select(props: {
  label: string;
  value: string;
  options: string[][];
  onChoose(value: string): void;
}) {
  return (
    <label class="field wide">
      {props.label}
      <select value={props.value} onChange={(event) => props.onChoose(event.currentTarget.value)}>
        {props.options.map(([value, title]) => (
          <option key={value} value={value}>
            {title}
          </option>
        ))}
      </select>
    </label>
  );
}

interface Props {
  project: string;
  onClose(): void;
}

function Planner({
  project,
  onClose,
  presets,
  readyMade,
}: Props & { presets: Preset[]; readyMade: ReadyMade[] }) {
  const [plan, setPlan] = useState(readyMade[0]);
  const named = (name: string) => presets.find((each) => each.name === name) as Preset;
  const preset = named(plan.preset);
  const vary = (of: Preset, name: string) =>
    setPlan(studyOf(of, of.fields.find((field) => field.name === name) as Field));
  const values = dialogField("values", "Values", {
    description: "Up to 8 values to compare, with commas or semicolons between them.",
  });
  const others = preset.fields
    .filter(({ name }) => name !== plan.setting && name !== "search")
    .map((field) => ({ ...field, main: field.name === "generations" }));

  async function start({ values, seeds = FIRST_SEEDS, ...edited }: Record<string, string>) {
    const listed = values === undefined ? plan.values : splitValues(values);
    if (!listed) {
      const doubt = `A comma in “${values}” could part two values or belong to one number`;
      throw new ApiError(`${doubt}; put semicolons between the values.`, 422);
    }
    const body = {
      project,
      title: plan.title || null,
      preset: plan.preset,
      setting: plan.setting,
      values: listed,
      seeds: integerOrText(seeds),
      seed: 1,
      settings: { ...plan.settings, ...edited },
    };
    navigate((await call(api.POST("/api/studies", { body }))).url);
  }

  return (
    <SettingsDialog
      title="New study"
      action="Start"
      subject={`${plan.title} ${plan.preset} ${plan.setting}`}
      fields={[values, SEEDS, ...others]}
      values={{
        ...preset.settings,
        ...plan.settings,
        values: plan.values.join(", "),
        seeds: FIRST_SEEDS,
      }}
      onSubmit={start}
      onClose={onClose}
    >
      <div class="fields">
        <Select
          label="Ready-made"
          value={plan.title}
          options={[...readyMade.map(({ title }) => [title, title]), ["", "My own"]]}
          onChoose={(title) =>
            setPlan(
              readyMade.find((each) => each.title === title) ?? { ...plan, title, summary: "" },
            )
          }
        />
        <Select
          label="Preset"
          value={plan.preset}
          options={presets.map(({ name, title }) => [name, title])}
          onChoose={(name) => vary(named(name), "tournament_size")}
        />
        <Select
          label="Setting to vary"
          value={plan.setting}
          options={preset.fields.filter(canVary).map(({ name, title }) => [name, title])}
          onChoose={(name) => vary(preset, name)}
        />
      </div>
      {plan.summary && <p class="soft">{plan.summary}</p>}
    </SettingsDialog>
  );
}

export function StudyDialog(props: Props) {
  const { data } = useLoaded("studies", async () => ({
    presets: (await loadPresets()).filter(({ settings }) => settings.search !== "by-eye"),
    readyMade: await call(api.GET("/api/studies/ready-made")),
  }));
  return data ? <Planner {...props} {...data} /> : null;
}
