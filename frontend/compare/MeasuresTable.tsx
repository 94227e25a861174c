import { unitFor } from "../format";
import { YES_OR_NO } from "../viewer/Scores";
import type { Column } from "./columns";
import { bestIn, filled, type Row, rowsOf, valueText } from "./rows";

function Value({ row: { measure, values }, column }: { row: Row; column: number }) {
  const value = values[column];
  if (value === undefined) return <span class="unit">–</span>;
  const hasUnit = value !== null && measure.unit !== YES_OR_NO;
  return (
    <>
      {valueText(value, measure)}{" "}
      {hasUnit && <span class="unit">{unitFor(value, measure.unit)}</span>}
    </>
  );
}

function MeasureRow({ row }: { row: Row }) {
  const { label, better, description } = row.measure;
  const isBest = bestIn(row);
  return (
    <tr>
      <th scope="row" title={better ? `${description} The ${better}, the better.` : description}>
        {label}
      </th>
      {row.values.map((_, column) => (
        <td key={column} class={isBest[column] ? "best" : ""}>
          <Value row={row} column={column} /> {isBest[column] && <mark>best</mark>}
        </td>
      ))}
    </tr>
  );
}

/** The measures that only one design has, listed in its column. */
function UnsharedRow({ rows, columns }: { rows: Row[]; columns: Column[] }) {
  return (
    <tr class="unshared">
      <th scope="row">Not shared</th>
      {columns.map(({ letter }, column) => (
        <td key={letter}>
          <dl>
            {rows
              .filter(({ values }) => values[column] !== undefined)
              .map((row) => (
                <div key={row.measure.name} title={row.measure.description}>
                  <dt>{row.measure.label}</dt>
                  <dd>
                    <Value row={row} column={column} />
                  </dd>
                </div>
              ))}
          </dl>
        </td>
      ))}
    </tr>
  );
}

/** The designs' measures in columns, with the best of each row marked. */
export function MeasuresTable({ columns }: { columns: Column[] }) {
  const rows = rowsOf(columns.map(({ compared }) => compared));
  if (!rows.length) return null;
  const isAlone = columns.filter(({ compared }) => compared).length === 1;
  const shared = rows.filter((row) => isAlone || filled(row) > 1);
  const unshared = rows.filter((row) => !shared.includes(row));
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
        {shared.map((row, place) => (
          <MeasureRow key={place} row={row} />
        ))}
        {unshared.length > 0 && <UnsharedRow rows={unshared} columns={columns} />}
      </tbody>
    </table>
  );
}
