import { YES_OR_NO } from "../viewer/Scores";
import type { Column } from "./columns";
import { bestIn, type Row, rowsOf, valueText } from "./rows";

function MeasureRow({ row }: { row: Row }) {
  const { measure, values } = row;
  const { label, unit, better, description } = measure;
  const isBest = bestIn(row);
  return (
    <tr>
      <th scope="row" title={better ? `${description} The ${better}, the better.` : description}>
        {label}
      </th>
      {values.map((value, column) => (
        <td key={column} class={isBest[column] ? "best" : ""}>
          {value === undefined ? <span class="unit">–</span> : valueText(value, measure)}{" "}
          {typeof value === "number" && unit !== YES_OR_NO && <span class="unit">{unit}</span>}{" "}
          {isBest[column] && <mark>best</mark>}
        </td>
      ))}
    </tr>
  );
}

/** The designs' measures in columns, with the best of each row marked. */
export function MeasuresTable({ columns }: { columns: Column[] }) {
  const rows = rowsOf(columns.map(({ compared }) => compared));
  if (!rows.length) return null;
  return (
    <table aria-label="Measures">
      <thead>
        <tr>
          <th scope="col">Measure</th>
          {columns.map(({ letter }) => (
            <th key={letter} scope="col">
              {letter}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, place) => (
          <MeasureRow key={place} row={row} />
        ))}
      </tbody>
    </table>
  );
}
