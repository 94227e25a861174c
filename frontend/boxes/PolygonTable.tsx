/** The polygons as corners and turns to type, each with whether it is worked on. */
import { showToast } from "../controls/Toast";
import { typedNumber } from "../numerals";
import type { PolygonEditing } from "./editing";
import { type Polygon, ringsText, tidy, typedRings } from "./polygons";
import { RemoveCell } from "./RemoveCell";
import { TypedValue } from "./TypedValue";

interface Props extends PolygonEditing {
  active: number;
  onActivate(polygon: number): void;
}

export function PolygonTable({ polygons, change, active, onActivate }: Props) {
  const put = (place: number, changed: Partial<Polygon>) =>
    change(polygons.with(place, { ...polygons[place], ...changed }));
  const typing =
    (place: number, read: (text: string) => Partial<Polygon>) => (input: HTMLInputElement) => {
      try {
        put(place, read(input.value));
      } catch (error) {
        showToast((error as Error).message);
      }
    };
  return (
    <table class="box-table polygon-table">
      <thead>
        <tr>
          <th>Use</th>
          <th>Corners, as x y</th>
          <th>Turn, °</th>
          <td />
        </tr>
      </thead>
      <tbody>
        {polygons.map(({ rings, turn, selected }, place) => (
          <tr
            key={place}
            class={place === active ? "active" : ""}
            onFocusIn={() => onActivate(place)}
          >
            <td>
              <label class="check">
                <input
                  type="checkbox"
                  aria-label={`Use polygon ${place + 1}`}
                  checked={selected}
                  onChange={() => put(place, { selected: !selected })}
                />
                {place + 1}
              </label>
            </td>
            <td>
              <TypedValue
                label={`Polygon ${place + 1} corners`}
                value={ringsText(rings)}
                onType={typing(place, (text) => ({ rings: typedRings(text) }))}
              />
            </td>
            <td>
              <TypedValue
                label={`Polygon ${place + 1} turn`}
                value={turn}
                onType={typing(place, (text) => ({ turn: tidy(typedNumber(text) % 360) }))}
              />
            </td>
            <RemoveCell
              subject={`polygon ${place + 1}`}
              onRemove={() => change(polygons.toSpliced(place, 1))}
            />
          </tr>
        ))}
      </tbody>
    </table>
  );
}
