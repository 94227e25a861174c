/** A generation's most different good designs as tiles, beside the chosen one. */
import { useRef } from "preact/hooks";
import { designUrl, query, setQuery, wholeQuery } from "../../address";
import { api, call, loadDesign, type Preset, type RunSummary, type Tile } from "../../api/client";
import { type Loaded, useLoaded } from "../../api/useLoaded";
import { Waiting } from "../../components/Page";
import { Scores } from "../../components/Scores";
import { isActive } from "../../components/State";
import { compact, number } from "../../format";
import { FormView, useCells } from "../../viewer/FormView";
import { type SharedOrbit, useOrbitInUrl } from "../../viewer/orbit";
import { typicalPaintMs } from "../../viewer/stage";

const LEAST_REST_MS = 250;
const REST_IN_PAINTS = 30; // Ten views take at most a third of the time; the rest is the workers'.

interface Tiles {
  generation: number;
  tiles: Tile[];
}

/** A live run is sampled a few times a second, however fast it goes. */
export function useTiles(id: string, generation: number, live: boolean): Loaded<Tiles> {
  const params = { path: { id, generation } };
  return useLoaded(
    generation < 0 ? null : `${generation}`,
    () => call(api.GET("/api/runs/{id}/generations/{generation}/tiles", { params })),
    live ? Math.max(LEAST_REST_MS, REST_IN_PAINTS * typicalPaintMs()) : 0,
  );
}

export function DesignView(props: { tile: Tile; orbit: SharedOrbit; focusable?: boolean }) {
  const { tile, orbit, focusable } = props;
  const cells = useCells(tile.form);
  if (!cells.count) return <p class="placeholder">Nothing of this design fits the limits.</p>;
  return (
    <FormView
      cells={cells}
      label={`Design ${tile.index + 1}`}
      orbit={orbit}
      focusable={focusable}
    />
  );
}

export function NoTiles({ run, error }: { run: RunSummary; error?: Error }) {
  if (error) return <p class="placeholder error">{error.message}</p>;
  if (run.generation >= 0) return <Waiting />;
  if (!isActive(run)) {
    return <p class="placeholder">{run.message || "It has no generations yet."}</p>;
  }
  const doing = run.state === "queued" ? "Waiting for a worker…" : "Growing the first designs…";
  return <Waiting>{run.message || doing}</Waiting>;
}

interface Props {
  run: RunSummary;
  optimum: number | null;
  preset: Preset;
  tiles: Loaded<Tiles>;
}

export function Showcase({ run, optimum, preset, tiles }: Props) {
  const orbit = useOrbitInUrl();
  // While a pointer is down, what it turns or is about to choose must not be replaced.
  const held = useRef<Tiles | undefined>(undefined);
  // Nor must a generation that was just chosen, by an answer that was already on its way.
  const [pinned, asked] = [wholeQuery("generation"), wholeQuery("design")];
  const last = useRef<Tiles | undefined>(undefined);
  const shown = held.current ?? (last.current?.generation === pinned ? last.current : tiles.data);
  last.current = shown;
  const hold = () => {
    held.current = shown;
    const release = () =>
      setTimeout(() => {
        held.current = undefined;
        tiles.reload();
      });
    for (const end of ["pointerup", "pointercancel"])
      addEventListener(end, release, { once: true });
  };

  const index = shown?.generation === pinned ? asked : null;
  const among =
    index === null ? shown?.tiles[0] : shown?.tiles.find((tile) => tile.index === index);
  const other = useLoaded(shown && !among ? `${pinned}/${index}` : null, () =>
    loadDesign(run.id, pinned ?? 0, index ?? 0),
  );
  const chosen = among ?? (other.current && !other.error ? other.data : shown?.tiles[0]);

  if (!shown || !chosen) {
    return (
      <div class="showcase empty">
        <NoTiles run={run} error={tiles.error} />
      </div>
    );
  }
  const view = query("view");
  const url = designUrl(run.id, shown.generation, chosen.index) + (view ? `?view=${view}` : "");
  return (
    <div class="showcase" onPointerDown={hold}>
      <section class="tiles" aria-label={`Designs of generation ${shown.generation}`}>
        {shown.tiles.map((tile, place) => (
          <button
            key={place}
            type="button"
            class="tile"
            aria-pressed={tile.index === chosen.index}
            onClick={() => setQuery({ generation: shown.generation, design: tile.index })}
          >
            <DesignView tile={tile} orbit={orbit} />
            <span class="caption" title="Fitness">
              {compact(tile.fitness ?? 0)}
            </span>
          </button>
        ))}
      </section>
      <section class="chosen" aria-label="Chosen design">
        <div class="stage">
          <DesignView tile={chosen} orbit={orbit} focusable />
          <span class="caption">
            Design {chosen.index + 1} of generation {number(shown.generation)}
          </span>
          <a class="button" href={url}>
            Open design
          </a>
        </div>
        <Scores
          preset={preset}
          fitness={chosen.fitness}
          measures={chosen.measures}
          optimum={optimum}
        />
      </section>
    </div>
  );
}
