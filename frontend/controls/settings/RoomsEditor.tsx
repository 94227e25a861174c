/** A house's list of rooms, edited as a table. */
import { useState } from "preact/hooks";
import { number, sentence } from "../../format";
import { OpenFile } from "../OpenFile";
import type { EditorProps } from "./editorProps";
import { BLANK, type Row, renamed, rowsOf, textOf } from "./roomList";

const USES = {
  "": "Private",
  through: "Through",
  hall: "Hall",
  entrance: "Entrance",
  "hall, entrance": "Entrance hall",
};
const COLUMNS = ["Room", "m²", "Use", "Window", "Next to", "Entered from"];

export function RoomsEditor({ id, field, text, locked, onEdit }: EditorProps) {
  // The rows keep what is half typed, such as a last space, which the text would lose.
  const [typed, setTyped] = useState<Row[]>([]);
  const [failure, setFailure] = useState("");
  const rows = textOf(typed) === text ? typed : rowsOf(text);
  const edit = (to: Row[]) => {
    setTyped(to);
    onEdit(textOf(to));
  };
  const total = rows.reduce((sum, row) => sum + (parseFloat(row.area.replace(",", ".")) || 0), 0);

  const line = (row: Row, place: number) => {
    const change = (to: Partial<Row>) => edit(rows.with(place, { ...row, ...to }));
    const control = (column: string) => ({
      "aria-label": `${column} of room ${place + 1}`,
      disabled: locked,
    });
    const others = rows.filter((other) => other !== row).map((other) => other.name.trim());
    return (
      <tr key={place}>
        <td>
          <input
            {...control("Name")}
            id={place ? undefined : id}
            type="text"
            dir="auto"
            defaultValue={row.name}
            key={row.name}
            onChange={({ currentTarget }) => edit(renamed(rows, place, currentTarget.value))}
          />
        </td>
        <td>
          <input
            {...control("Area")}
            type="text"
            inputMode="decimal"
            value={row.area}
            onInput={({ currentTarget }) => change({ area: currentTarget.value })}
          />
        </td>
        <td>
          <select
            {...control("Use")}
            value={row.use}
            onInput={({ currentTarget }) => change({ use: currentTarget.value })}
          >
            {Object.entries(USES).map(([use, title]) => (
              <option key={use} value={use}>
                {title}
              </option>
            ))}
          </select>
        </td>
        <td>
          <input
            {...control("Window")}
            type="checkbox"
            checked={row.window}
            onChange={() => change({ window: !row.window })}
          />
        </td>
        <td>
          <input
            {...control("Neighbours")}
            type="text"
            dir="auto"
            value={row.nextTo}
            onInput={({ currentTarget }) => change({ nextTo: currentTarget.value })}
          />
        </td>
        <td>
          <select
            {...control("Way in")}
            value={row.off}
            onInput={({ currentTarget }) => change({ off: currentTarget.value })}
          >
            {[...new Set(["", ...others, row.off])].map((name) => (
              <option key={name} value={name}>
                {name || "Any"}
              </option>
            ))}
          </select>
        </td>
        <td>
          <button
            type="button"
            aria-label={`Remove room ${place + 1}`}
            disabled={locked}
            onClick={() => edit(renamed(rows, place, "").toSpliced(place, 1))}
          >
            ×
          </button>
        </td>
      </tr>
    );
  };

  return (
    <div class="room-list">
      <div class="scrolls">
        <table>
          <thead>
            <tr>
              {COLUMNS.map((column) => (
                <th key={column}>{column}</th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>{rows.map(line)}</tbody>
        </table>
      </div>
      {!locked && (
        <div class="actions">
          <button type="button" onClick={() => edit([...rows, BLANK])}>
            Add a room
          </button>
          <OpenFile
            title="Open a list…"
            accept=".csv,.tsv,.txt"
            onOpen={async (file) => {
              setFailure("");
              onEdit(await file.text());
            }}
            onFail={setFailure}
          />
          {Object.entries(field.named_values).map(([name, list]) => (
            <button key={name} type="button" onClick={() => onEdit(list)}>
              {sentence(name.replace("-", " "))}
            </button>
          ))}
          <span class="soft">{number(total)} m² in all</span>
        </div>
      )}
      {failure && <p class="error">{failure}</p>}
    </div>
  );
}
