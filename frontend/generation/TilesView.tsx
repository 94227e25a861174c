/** A generation's most different good designs as tiles, beside the chosen one. */
import type { ComponentChildren } from "preact";
import { integerQuery, setQuery } from "../address";
import { loadDesign, type Preset, type Run, type RunSummary } from "../api/client";
import { type Loaded, useLoaded } from "../api/useLoaded";
import { CompareStresses, useStressComparison } from "../stresses/comparison";
import { meritLabel } from "../viewer/headline";
import { Merit } from "../viewer/Merit";
import { useOrbitInUrl } from "../viewer/orbit";
import { ChosenDesign, DesignView } from "./ChosenDesign";
import { NoTiles } from "./NoTiles";
import { useHeldGeneration } from "./sampling";
import { Plots } from "./tradeOffs/Plots";
import type { Tiles } from "./useTiles";

/** The design that the URL names, loaded if no tile shows it. Otherwise it is the first tile. */
function useChosenDesign(runId: string, shown?: Tiles) {
  const generation = integerQuery("generation");
  const index = shown?.generation === generation ? integerQuery("design") : null;
  const tile = shown?.tiles.find((each) => each.index === index);
  const needsLoading = index !== null && !tile;
  const design = useLoaded(needsLoading ? `${generation}/${index}` : null, () =>
    loadDesign(runId, generation ?? 0, index ?? 0),
  );
  const isLoaded = needsLoading && design.current && !design.error;
  const loaded = isLoaded ? design.data : undefined;
  return { index, chosen: tile ?? loaded ?? shown?.tiles[0] };
}

interface Props {
  run: Run;
  summary: RunSummary;
  preset: Preset;
  tiles: Loaded<Tiles>;
  /** The choice between this view and the shortlist. */
  bar: ComponentChildren;
}

export function TilesView({ run, summary, preset, tiles, bar }: Props) {
  const orbit = useOrbitInUrl();
  const { shown, hold } = useHeldGeneration(tiles);
  const { index, chosen } = useChosenDesign(run.id, shown);
  const compared = [...(shown?.tiles ?? []), ...(chosen ? [chosen] : [])].map((tile) => ({
    generation: shown?.generation ?? 0,
    index: tile.index,
  }));
  const stresses = useStressComparison(run.id, preset, compared);

  if (!shown) {
    return (
      <>
        <div class="view-bar">{bar}</div>
        <div class="generation-view empty">
          <NoTiles run={summary} error={tiles.error} />
        </div>
      </>
    );
  }
  const { generation, tradeOffs } = shown;
  const choose = (design: number) => setQuery({ generation, design });
  return (
    <>
      <div class="view-bar">
        {bar}
        {preset.has_stresses && <CompareStresses {...stresses} />}
      </div>
      <div
        class={tradeOffs ? "generation-view with-plots" : "generation-view"}
        onPointerDown={hold}
      >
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
              title={tile.faults[0]}
              onClick={() => choose(tile.index)}
            >
              <DesignView
                tile={tile}
                orbit={orbit}
                stressed={stresses.of(generation, tile.index)}
              />
              <span class="caption" title={meritLabel(run.headline)}>
                <Merit {...tile} />
              </span>
            </button>
          ))}
          {!shown.tiles.length && <p class="placeholder">No design lies within these ranges.</p>}
        </section>
        {chosen && (
          <ChosenDesign
            {...{ run, preset, generation, orbit }}
            tile={chosen}
            stressed={stresses.of(generation, chosen.index)}
          />
        )}
      </div>
    </>
  );
}
