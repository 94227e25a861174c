import { useCallback } from "preact/hooks";
import { choiceQuery, integerQuery, query, setQuery } from "../address";
import { Choices } from "../controls/Choices";
import { Slider } from "../controls/Slider";
import { count } from "../format";
import type { Appearance } from "../viewer/ColourControls";
import type { Cells } from "../viewer/cells";
import { MARKED } from "../viewer/colours";
import { SectionView } from "../viewer/SectionView";
import { AXES, type Cut, sideOf } from "../viewer/section";

/** The cut that the URL names, by default through the middle. */
export function cutInUrl(cells: Cells): Cut {
  const axis = choiceQuery("axis", AXES, cells.planar ? "z" : "y");
  const low = cells.low[AXES.indexOf(axis)];
  const high = cells.high[AXES.indexOf(axis)];
  const asked = integerQuery("cut") ?? Math.floor((low + high) / 2);
  return { axis, at: Math.min(Math.max(asked, low), high) };
}

export function SectionPanel({
  cells,
  finalCells,
  cut,
  mode,
  colours,
  view,
}: Appearance & { cut: Cut }) {
  const along = AXES.indexOf(cut.axis);
  const colourOf = useCallback(mode === "plain" ? () => MARKED : colours.of, [mode, colours]);
  const inCut = cells.where((cell) => sideOf(cells, cell, cut) === 0).length;
  const pickRoom = (under: number[]) => {
    const swatches = under.map((cell) => cells.viewStyle?.paint[cell]);
    const room =
      view?.graph?.nodes.findIndex(({ swatch }) => swatches.includes(swatch ?? -1)) ?? -1;
    setQuery({ room: room > 0 ? room : null });
  };
  return (
    <section class="section">
      <div class="heading">
        <h2>Section</h2>
        <Choices
          label="Section axis"
          choices={AXES}
          value={cut.axis}
          titleOf={(axis) => axis.toUpperCase()}
          onChoose={(axis) => setQuery({ axis, cut: null })}
        />
      </div>
      <div class="stage">
        <SectionView cells={cells} cut={cut} colourOf={colourOf} onPick={pickRoom} />
      </div>
      <Slider
        label="Section position"
        min={finalCells.low[along]}
        max={finalCells.high[along]}
        value={cut.at}
        onSlide={(at) => setQuery({ cut: at })}
      />
      <div class="heading">
        <p class="soft">
          Layer {cut.at - finalCells.low[along] + 1} of {finalCells.size[along]} ·{" "}
          {count(inCut, "cell")}
        </p>
        <label class="check">
          <input
            type="checkbox"
            checked={query("open") !== null}
            onChange={({ currentTarget }) =>
              setQuery({ open: currentTarget.checked ? 1 : null, cut: cut.at })
            }
          />
          Cut the form open
        </label>
      </div>
    </section>
  );
}
