/** The boxes as numbers to type, each with whether it is worked on. */
import { showToast } from "../controls/Toast";
import { typedNumber } from "../numerals";
import { type Box, boxBetween } from "./boxes";
import type { BoxEditing } from "./editing";
import { RemoveCell } from "./RemoveCell";
import { TypedValue } from "./TypedValue";

interface Props extends BoxEditing {
  dimensions: number;
  active: number;
  onActivate(box: number): void;
}

export function BoxTable({ boxes, change, dimensions, active, onActivate }: Props) {
  const names = ["0", "1"].flatMap((corner) =>
    [..."xyz".slice(0, dimensions)].map((axis) => axis + corner),
  );
  const put = (place: number, box: Box) => change(boxes.with(place, box));
  const type = (place: number, column: number, input: HTMLInputElement) => {
    const { low, high, selected } = boxes[place];
    let kept = boxes[place];
    try {
      const numbers = [...low, ...high].with(column, typedNumber(input.value));
      const box = boxBetween(numbers.slice(0, dimensions), numbers.slice(dimensions), selected);
      if (put(place, box)) kept = box;
    } catch (error) {
      showToast((error as Error).message);
    }
    input.value = String([...kept.low, ...kept.high][column]);
  };
  return (
    <table class="box-table">
      <thead>
        <tr>
          <th>Use</th>
          {names.map((name) => (
            <th key={name}>{name}</th>
          ))}
          <td />
        </tr>
      </thead>
      <tbody>
        {boxes.map((box, place) => (
          <tr
            key={place}
            class={place === active ? "active" : ""}
            onFocusIn={() => onActivate(place)}
          >
            <td>
              <label class="check">
                <input
                  type="checkbox"
                  aria-label={`Use box ${place + 1}`}
                  checked={box.selected}
                  onChange={() => put(place, { ...box, selected: !box.selected })}
                />
                {place + 1}
              </label>
            </td>
            {[...box.low, ...box.high].map((value, column) => (
              <td key={names[column]}>
                <TypedValue
                  label={`Box ${place + 1} ${names[column]}`}
                  value={value}
                  onType={(input) => type(place, column, input)}
                />
              </td>
            ))}
            <RemoveCell
              subject={`box ${place + 1}`}
              onRemove={() => change(boxes.toSpliced(place, 1))}
            />
          </tr>
        ))}
      </tbody>
    </table>
  );
}
