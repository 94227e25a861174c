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

// Forms are drawn with Y up. Where the user has Z up, their Y runs against the drawing's Z.
const Z_UP_AXES = ["x", "z", "y"] as const;

interface Props extends Omit<Appearance, "ways" | "way" | "modes"> {
  cut: Cut;
  zUp?: boolean;
}

export function SectionPanel({ cells, finalCells, cut, mode, colours, view, zUp }: Props) {
  const along = AXES.indexOf(cut.axis);
  const axes = zUp ? Z_UP_AXES : AXES;
  const sign = zUp && cut.axis === "z" ? -1 : 1;
  const ends = [finalCells.low, finalCells.high].map((end) => sign * end[along]);
  const first = Math.min(...ends);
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
          choices={axes}
          value={cut.axis}
          titleOf={(axis) => AXES[axes.indexOf(axis)].toUpperCase()}
          onChoose={(axis) => setQuery({ axis, cut: null })}
        />
      </div>
      <div class="stage">
        <SectionView cells={cells} cut={cut} colourOf={colourOf} onPick={pickRoom} />
      </div>
      {finalCells.size[along] > 1 && (
        <>
          <Slider
            label="Section position"
            min={first}
            max={Math.max(...ends)}
            value={sign * cut.at}
            onSlide={(at) => setQuery({ cut: sign * at })}
          />
          <div class="heading">
            <p class="soft">
              Layer {sign * cut.at - first + 1} of {finalCells.size[along]} · {count(inCut, "cell")}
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
        </>
      )}
    </section>
  );
}
