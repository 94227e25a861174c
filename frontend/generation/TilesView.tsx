/** A generation's most different good designs as tiles, beside the chosen one. */
import { integerQuery, setQuery } from "../address";
import { loadDesign, type Preset, type Run, type RunSummary } from "../api/client";
import { type Loaded, useLoaded } from "../api/useLoaded";
import { compact } from "../format";
import { useOrbitInUrl } from "../viewer/orbit";
import { ChosenDesign, DesignView } from "./ChosenDesign";
import { NoTiles } from "./NoTiles";
import { useHeldGeneration } from "./sampling";
import { Plots } from "./tradeOffs/Plots";
import type { Tiles } from "./useTiles";

interface Props {
  run: Run;
  summary: RunSummary;
  preset: Preset;
  tiles: Loaded<Tiles>;
}

export function TilesView({ run, summary, preset, tiles }: Props) {
  const orbit = useOrbitInUrl();
  const { shown, hold } = useHeldGeneration(tiles);
  const pinned = integerQuery("generation");
  const index = shown?.generation === pinned ? integerQuery("design") : null;
  const among =
    index === null ? shown?.tiles[0] : shown?.tiles.find((tile) => tile.index === index);
  const other = useLoaded(index !== null && !among ? `${pinned}/${index}` : null, () =>
    loadDesign(run.id, pinned ?? 0, index ?? 0),
  );
  const loaded = index !== null && other.current && !other.error ? other.data : undefined;
  const chosen = among ?? loaded ?? shown?.tiles[0];

  if (!shown) {
    return (
      <div class="generation-view empty">
        <NoTiles run={summary} error={tiles.error} />
      </div>
    );
  }
  const { generation, tradeOffs } = shown;
  const choose = (design: number) => setQuery({ generation, design });
  return (
    <div class={tradeOffs ? "generation-view with-plots" : "generation-view"} onPointerDown={hold}>
      {tradeOffs && (
        <Plots
          tradeOffs={tradeOffs}
          tiled={shown.tiles.map((tile) => tile.index)}
          chosen={index ?? chosen?.index}
          onChoose={choose}
        />
      )}
      <section class="tiles" aria-label={`Designs of generation ${generation}`}>
        {shown.tiles.map((tile, place) => (
          <button
            key={place}
            type="button"
            class="tile"
            aria-pressed={tile.index === chosen?.index}
            onClick={() => choose(tile.index)}
          >
            <DesignView tile={tile} orbit={orbit} />
            <span class="caption" title="Fitness">
              {compact(tile.fitness ?? 0)}
            </span>
          </button>
        ))}
        {!shown.tiles.length && <p class="placeholder">No design lies within these ranges.</p>}
      </section>
      {chosen && <ChosenDesign {...{ run, preset, generation, orbit }} tile={chosen} />}
    </div>
  );
}
