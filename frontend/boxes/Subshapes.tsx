/** Sliders that reveal subshapes, and starting a run from those on show. */
import { integerQuery, query, setQuery, slideQuery } from "../address";
import { api, call, type FormData, type Preset } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Slider } from "../controls/Slider";
import { attempt } from "../controls/Toast";
import { count, number, sentence } from "../format";
import { startRun } from "../presets/StartDialog";
import { FormView, useCells } from "../viewer/FormView";
import { type SharedOrbit, useOrbitInUrl } from "../viewer/orbit";

const MOST_COMPLEXITY = 200;

function Subshape({ form, label, orbit }: { form: FormData; label: string; orbit: SharedOrbit }) {
  return (
    <div class="stage">
      <FormView cells={useCells(form)} label={label} orbit={orbit} />
      <span class="caption">{label}</span>
    </div>
  );
}

function tally(admitted: number, isAll: boolean): string {
  const figure =
    admitted < 1e15 ? number(admitted) : admitted.toExponential(1).replace("e+", " × 10^");
  return `${isAll ? "" : "At least "}${figure} ${admitted === 1 ? "subshape is" : "subshapes are"} admitted.`;
}

/** The subshapes of the boxes. `boxes` is null until there are two; `cells` counts their cells. */
export function Subshapes({
  preset,
  boxes,
  cells,
}: {
  preset: Preset;
  boxes: string | null;
  cells: number;
}) {
  const orbit = useOrbitInUrl();
  const most = Math.max(Math.min(cells, MOST_COMPLEXITY), 1);
  const within = (name: string, top: number) =>
    Math.min(Math.max(integerQuery(name) ?? Number(preset.settings[name]), 1), top);
  const hundredths = Math.min(
    Math.max(integerQuery("threshold") ?? Math.round(100 * Number(preset.settings.threshold)), 25),
    100,
  );
  const complexity = within("complexity", most);
  const settings = {
    boxes,
    threshold: hundredths / 100,
    complexity,
    min_cells: within("min_cells", complexity),
  };
  const seed = Math.max(integerQuery("seed") ?? 1, 0);
  const { data, error } = useLoaded(boxes && cells ? JSON.stringify([settings, seed]) : null, () =>
    call(api.POST("/api/boxes/subshapes", { body: { settings, seed } })),
  );
  const revealed = boxes && cells && !error ? data : undefined;
  const start = (search: string) => () =>
    attempt(() =>
      startRun(
        { preset, project: query("project") ?? undefined, settings: { ...settings, search } },
        `${seed}`,
      ),
    );
  const slider = (
    name: string,
    label: string,
    value: number,
    shown: string,
    min: number,
    max: number,
  ) => (
    <div class="dial">
      <span>
        {label} <b>{shown}</b>
      </span>
      <Slider {...{ label, min, max, value }} onSlide={(to) => slideQuery({ [name]: to })} />
    </div>
  );

  return (
    <section class="panel" aria-label="Subshapes">
      <h2>2. Reveal subshapes</h2>
      <div>
        {slider("threshold", "Threshold", hundredths, settings.threshold.toFixed(2), 25, 100)}
        {slider("complexity", "Complexity", complexity, count(complexity, "cell"), 1, most)}
        {slider(
          "min_cells",
          "Fewest",
          settings.min_cells,
          count(settings.min_cells, "cell"),
          1,
          complexity,
        )}
      </div>
      <p class="soft">
        A subshape’s mean weight must pass the threshold. Complexity is its most cells.
      </p>
      <p class={error && boxes ? "note" : "soft"} role="status">
        {!boxes && "Draw or select at least two shapes."}
        {boxes &&
          cells > 0 &&
          error &&
          sentence(error.message.replace("threshold: ", "A threshold of "))}
        {revealed && tally(revealed.count, revealed.is_all)}
      </p>
      <div class="revealed">
        {revealed?.subshapes.map(({ form, weight, cells }, place) => (
          <Subshape
            key={place}
            form={form}
            orbit={orbit}
            label={`${number(weight)} · ${count(cells, "cell")}`}
          />
        ))}
      </div>
      <h2>3. Propagate</h2>
      <div class="actions">
        <button type="button" class="primary" disabled={!revealed} onClick={start("by-eye")}>
          Fill a mating pool from these
        </button>
        <button type="button" disabled={!revealed} onClick={start("auto")}>
          Run automatically
        </button>
        <button
          type="button"
          class="quiet"
          disabled={!revealed || (revealed.count <= revealed.subshapes.length && revealed.is_all)}
          onClick={() => setQuery({ seed: seed + 1 })}
        >
          Show others
        </button>
      </div>
      <p class="soft">
        Finish the run when you like a result. Its page can then begin the next round from its
        cells.
      </p>
    </section>
  );
}
