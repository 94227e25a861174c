/** The goal by menus: the measures to improve, and the limits. */
import type { Preset } from "../api/client";
import { listOf, tableOf, textOf } from "./content";
import { Findings, type FormProps, Menu, NumberInput } from "./inputs";

const MAX_AIMS = 10;
const AIM_KEYS = ["minimise", "maximise", "minimize", "maximize"];
const DIRECTIONS = { minimise: "Least", maximise: "Most" };
const COMPARISONS = { "<=": "at most", ">=": "at least", "<": "below", ">": "above" };
/** What a new limit begins at, where 1 would be of no use. */
const FIRST_LIMITS: Record<string, number> = {
  floor_area_m2: 1000,
  height_m: 18,
  footprint_m2: 1000,
  corners_per_storey: 16,
  daylit_share: 0.9,
  sunlit_share: 0.4,
};

interface Aim {
  direction: string;
  measure: string;
}

function limitOf(written: unknown) {
  const text = textOf(written).replace("≤", "<=").replace("≥", ">=");
  const [measure, comparison = "", value = ""] = text.split(/([<>]=?)/).map((part) => part.trim());
  return { measure, comparison, value };
}

export function GoalForm({ editing, content, preset }: FormProps & { preset: Preset }) {
  const goal = tableOf(content.goal);
  const offered = preset.measures.filter(({ name }) => name !== "feasible");
  const measures = Object.fromEntries(
    offered.map(({ name, label, unit }) => [
      name,
      unit && unit !== name ? `${label} (${unit})` : label,
    ]),
  );
  const aimKeys = Object.keys(goal).filter((key) => AIM_KEYS.includes(key));
  const aims = aimKeys.flatMap((key) =>
    listOf(goal[key]).map((measure) => ({
      direction: key.replace("z", "s"),
      measure: textOf(measure),
    })),
  );
  const limits = listOf(goal.limits);
  const unusedBy = (used: { measure: string }[]) =>
    offered.find(({ name }) => name !== "cells" && !used.some(({ measure }) => measure === name)) ??
    offered[0];

  // The first aim gives the fitness, so keys whose order changes are written anew.
  const setAims = (changed: Aim[]) => {
    const keys = [...new Set(changed.map(({ direction }) => direction))];
    const stale = String(keys) === String(aimKeys) ? [] : aimKeys;
    const written = keys.map((key) => {
      const names = changed
        .filter(({ direction }) => direction === key)
        .map(({ measure }) => measure);
      return { path: ["goal", key], value: names.length > 1 ? names : names[0] };
    });
    editing.edit(...stale.map((key) => ({ path: ["goal", key], value: null })), ...written);
  };
  const setLimits = (changed: unknown[]) =>
    editing.edit({ path: ["goal", "limits"], value: changed.length ? changed : null });

  const aimRow = (aim: Aim, index: number) => {
    const change = (part: Partial<Aim>) => setAims(aims.with(index, { ...aim, ...part }));
    return (
      <div key={index} class="wish aim">
        <Menu
          label={`Aim ${index + 1}, direction`}
          value={aim.direction}
          options={DIRECTIONS}
          onChoose={(direction) => change({ direction })}
        />
        <Menu
          label={`Aim ${index + 1}`}
          value={aim.measure}
          options={measures}
          onChoose={(measure) => change({ measure })}
        />
        <button
          type="button"
          class="quiet"
          aria-label={`Remove aim ${index + 1}`}
          disabled={aims.length === 1}
          onClick={() => setAims(aims.toSpliced(index, 1))}
        >
          ×
        </button>
      </div>
    );
  };
  const limitRow = (written: unknown, index: number) => {
    const limit = limitOf(written);
    const label = `Limit ${index + 1}`;
    const change = (part: Partial<typeof limit>) => {
      const { measure, comparison, value } = { ...limit, ...part };
      setLimits(limits.with(index, `${measure} ${comparison} ${value}`));
    };
    return (
      <div key={index} class="wish">
        <Menu
          label={label}
          value={limit.measure}
          options={measures}
          onChoose={(measure) => change({ measure })}
        />
        <Menu
          label={`${label}, comparison`}
          value={limit.comparison}
          options={COMPARISONS}
          onChoose={(comparison) => change({ comparison })}
        />
        <NumberInput
          label={`${label}, value`}
          value={limit.value}
          onEnter={(value) => change({ value: String(value) })}
        />
        <button
          type="button"
          class="quiet"
          aria-label={`Remove limit ${index + 1}`}
          onClick={() => setLimits(limits.toSpliced(index, 1))}
        >
          ×
        </button>
      </div>
    );
  };
  const addAim = () => {
    const { name, better } = unusedBy(aims);
    setAims([...aims, { direction: better === "higher" ? "maximise" : "minimise", measure: name }]);
  };
  const addLimit = () => {
    const { name, better } = unusedBy([...aims, ...limits.map(limitOf)]);
    setLimits([
      ...limits,
      `${name} ${better === "higher" ? ">=" : "<="} ${FIRST_LIMITS[name] ?? 1}`,
    ]);
  };

  return (
    <fieldset>
      <legend>Goal</legend>
      {aims.map(aimRow)}
      {limits.map(limitRow)}
      <div class="actions">
        <button type="button" class="quiet" onClick={addLimit}>
          Add a limit
        </button>
        <button
          type="button"
          class="quiet"
          disabled={aims.length >= Math.min(MAX_AIMS, offered.length)}
          onClick={addAim}
        >
          {aims.length ? "Trade off against…" : "Add an aim"}
        </button>
      </div>
      <Findings checked={editing.checked} about={([key]) => key === "goal"} />
    </fieldset>
  );
}
