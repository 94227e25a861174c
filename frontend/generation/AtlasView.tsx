/** A generation as a map of small pictures over two measures, beside the chosen design. */
import { useMemo } from "preact/hooks";
import { integerQuery, setQuery } from "../address";
import {
  type Atlas,
  api,
  byId,
  call,
  type ForkOptions,
  loadDesign,
  type Preset,
  type Run,
  type RunSummary,
} from "../api/client";
import { type Loaded, useLoaded } from "../api/useLoaded";
import { BreedFromThis } from "../design/forking";
import { compact, count, number } from "../format";
import { meritLabel, meritText, useHeadline } from "../viewer/headline";
import { useOrbitInUrl } from "../viewer/orbit";
import { ChosenDesign } from "./ChosenDesign";
import { NoTiles } from "./NoTiles";
import { restMs, useHeldGeneration } from "./sampling";

const GENERATION = "/api/runs/{id}/generations/{generation}";
const PICTURES_A_REQUEST = 64;
const PICTURES_KEPT = 3000;
const MOST_TICKS = 8;

type Cell = Atlas["cells"][number];
type Pictured = Atlas & { pictures: Map<number, string | undefined> };

/** Load a generation's atlas with a picture for each cell. Pictures seen before are reused. */
export function useAtlas(id: string, generation: number, live: boolean): Loaded<Pictured> {
  const known = useMemo(() => new Map<number, string>(), []);
  const load = async () => {
    const path = { id, generation };
    const atlas = await call(api.GET(`${GENERATION}/atlas`, { params: { path } }));
    if (known.size > PICTURES_KEPT) known.clear();
    const missing = atlas.cells.filter(({ look }) => !known.has(look));
    while (missing.length) {
      const batch = missing.splice(0, PICTURES_A_REQUEST);
      const params = { path, query: { designs: batch.map(({ index }) => index) } };
      const drawn = await call(api.GET(`${GENERATION}/thumbnails`, { params }));
      for (const [place, { image }] of drawn.entries()) known.set(batch[place].look, image);
    }
    return { ...atlas, pictures: new Map(atlas.cells.map(({ look }) => [look, known.get(look)])) };
  };
  return useLoaded(generation < 0 ? null : `${generation}`, load, 2 * restMs(live));
}

function Axis({ axis, way }: { axis: Atlas["axes"][number]; way: "across" | "up" }) {
  const every = Math.ceil(axis.bins / MOST_TICKS);
  return (
    <div class={`axis ${way}`}>
      <div class={axis.step === 1 ? "ticks whole" : "ticks"} aria-hidden="true">
        {Array.from({ length: axis.bins }, (_, bin) => (
          <span key={bin}>{bin % every ? "" : compact(axis.low + bin * axis.step)}</span>
        ))}
      </div>
      <p>
        {axis.label} <span class="unit">{axis.unit === axis.name ? "" : axis.unit}</span>
      </p>
    </div>
  );
}

const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** The nearest filled cell in a direction, straight ahead if there is one. */
function toward(cells: Cell[], from: Cell, [dx, dy]: [number, number]): Cell | undefined {
  const ahead = (cell: Cell) => (cell.column - from.column) * dx + (cell.row - from.row) * dy;
  const aside = (cell: Cell) => Math.abs(dx ? cell.row - from.row : cell.column - from.column);
  const cost = (cell: Cell) => ahead(cell) + 100 * aside(cell);
  return cells.filter((cell) => ahead(cell) > 0).sort((one, other) => cost(one) - cost(other))[0];
}

function Chart({ atlas, chosen }: { atlas: Pictured; chosen?: Cell }) {
  const { axes, cells, generation, pictures } = atlas;
  const headline = useHeadline();
  const fitnesses = cells.map(({ fitness }) => fitness);
  const low = Math.min(headline ? Infinity : 0, ...fitnesses);
  const high = Math.max(...fitnesses);
  const describe = (cell: Cell) =>
    `${axes.map(({ label }, at) => `${label} ${number(cell.values[at])}`).join(", ")}, ` +
    `${meritLabel(headline).toLowerCase()} ${meritText(cell.fitness, headline)}`;
  const step = (event: KeyboardEvent, from: Cell) => {
    const direction = ARROWS[event.key];
    if (!direction) return;
    event.preventDefault();
    const next = toward(cells, from, direction);
    const buttons = (event.currentTarget as Element).parentElement?.children;
    if (next) (buttons?.[cells.indexOf(next)] as HTMLElement | undefined)?.focus();
  };
  return (
    <section
      class="atlas"
      aria-label={`Atlas of generation ${generation}`}
      style={{ "--columns": axes[0].bins, "--rows": axes[1].bins }}
    >
      <Axis axis={axes[1]} way="up" />
      <div class="cells">
        {cells.map((cell) => (
          <button
            key={`${cell.column} ${cell.row}`}
            type="button"
            title={describe(cell)}
            aria-pressed={cell === chosen}
            tabIndex={cell === (chosen ?? cells[0]) ? 0 : -1}
            style={{
              gridArea: `${axes[1].bins - cell.row} / ${cell.column + 1}`,
              "--share": (cell.fitness - low) / (high - low || 1),
            }}
            onClick={() => setQuery({ generation, design: cell.index })}
            onKeyDown={(event) => step(event, cell)}
          >
            <img src={pictures.get(cell.look)} alt={describe(cell)} />
          </button>
        ))}
        {!cells.length && <p class="placeholder">No design of this generation is on the map.</p>}
      </div>
      <Axis axis={axes[0]} way="across" />
      {cells.length > 0 && (
        <p class="key soft">
          {count(cells.length, "place")} filled. {meritLabel(headline)} {meritText(low, headline)}{" "}
          <i /> {meritText(high, headline)}
        </p>
      )}
    </section>
  );
}

interface Props {
  run: Run;
  summary: RunSummary;
  preset: Preset;
  atlas: Loaded<Pictured>;
}

export function AtlasView({ run, summary, preset, atlas }: Props) {
  const orbit = useOrbitInUrl();
  const { shown, hold } = useHeldGeneration(atlas);
  const asked = shown?.generation === integerQuery("generation") ? integerQuery("design") : null;
  const fittest = shown?.cells.toSorted((one, other) => other.fitness - one.fitness)[0];
  const cell = shown?.cells.find(({ index }) => index === asked) ?? fittest;
  const { data: design } = useLoaded(shown ? `${shown.generation}/${cell?.index}` : null, () =>
    loadDesign(run.id, shown?.generation ?? 0, cell?.index ?? 0),
  );
  if (!shown) {
    return (
      <div class="generation-view empty">
        <NoTiles run={summary} error={atlas.error} />
      </div>
    );
  }
  const fork = (options: ForkOptions) => {
    const body = { ...options, generation: design?.generation ?? 0, design: design?.index };
    return call(api.POST("/api/runs/{id}/forks", { ...byId(run.id), body }));
  };
  return (
    <div class="generation-view with-atlas" onPointerDown={hold}>
      <Chart atlas={shown} chosen={cell} />
      {design && (
        <ChosenDesign
          {...{ run, preset, orbit }}
          generation={design.generation}
          tile={{ ...design, form: design.tile }}
        >
          <div class="actions">
            <BreedFromThis preset={preset} fork={fork} />
          </div>
        </ChosenDesign>
      )}
    </div>
  );
}
