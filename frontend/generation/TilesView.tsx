/** A generation's most different good designs as tiles, beside the chosen one. */
import type { ComponentChildren } from "preact";
import { integerQuery, setQuery } from "../address";
import type { Preset, Run, RunSummary } from "../api/client";
import type { Loaded } from "../api/useLoaded";
import { CompareStresses, useStressComparison } from "../stresses/comparison";
import { useOrbitInUrl } from "../viewer/orbit";
import { ChosenDesign } from "./ChosenDesign";
import { DesignTile } from "./DesignTile";
import { NoTiles } from "./NoTiles";
import { useHeldGeneration } from "./sampling";
import { Plots } from "./tradeOffs/Plots";
import { useChosenDesign } from "./useChosenDesign";
import type { Tiles } from "./useTiles";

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
  const generation = shown?.generation ?? 0;
  const designs = (shown?.tiles ?? []).map((tile) => ({ ...tile, generation }));
  const index = shown?.generation === integerQuery("generation") ? integerQuery("design") : null;
  const chosen = useChosenDesign(
    run.id,
    designs,
    index === null ? undefined : { generation, index },
  );
  const stresses = useStressComparison(run.id, preset, chosen ? [...designs, chosen] : designs);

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
  const { tradeOffs } = shown;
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
          {designs.map((design, place) => (
            <DesignTile
              key={place}
              {...{ run, design, orbit }}
              stressed={stresses.of(generation, design.index)}
              isChosen={design.index === chosen?.index}
              onChoose={() => choose(design.index)}
            />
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
