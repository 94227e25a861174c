import { choiceQuery, setQuery } from "../address";
import { sentence } from "../format";
import type { Cells } from "../viewer/cells";
import { COLOUR_MODES, type Colouring, type ColourMode, css } from "../viewer/colours";
import { Choices } from "./Choices";

export function colourModeInUrl(cells: Cells): ColourMode {
  return choiceQuery("colour", COLOUR_MODES, cells.radius ? "depth" : "plain");
}

export function ColourControls({ mode, colours }: { mode: ColourMode; colours: Colouring }) {
  return (
    <div class="colour-controls">
      <Choices
        label="Colour by"
        choices={COLOUR_MODES}
        value={mode}
        titleOf={sentence}
        onChoose={(colour) => setQuery({ colour })}
      />
      <ul class="legend">
        {colours.legend.map(({ label, colour }) => (
          <li key={css(colour)}>
            <i style={{ background: css(colour) }} />
            {label}
          </li>
        ))}
      </ul>
    </div>
  );
}
