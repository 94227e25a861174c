import { number } from "../format";
import { css, scaleColour } from "./colours";

const STOPS = [0, 0.25, 0.5, 0.75, 1];

/** The key to `scaleColour`, with numbers. */
export function Scale({ label, unit, most }: { label: string; unit: string; most: number }) {
  const colours = STOPS.map((share) => css(scaleColour(share, 1)));
  return (
    <div class="scale" role="img" aria-label={`${label}, from 0 to ${number(most)} ${unit}`}>
      <i style={{ background: `linear-gradient(to right, ${colours.join()})` }} />
      <div>
        {STOPS.map((share) => (
          <span key={share}>{number(Number((share * most).toPrecision(3)))}</span>
        ))}
      </div>
      <span class="unit">{unit}</span>
    </div>
  );
}
