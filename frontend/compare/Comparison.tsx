/** Designs side by side: their views, limits and notes above their measures. */
import { useMemo } from "preact/hooks";
import { StarNotes } from "../stars/StarNotes";
import { Notes } from "../viewer/Growth";
import { useOrbitInUrl } from "../viewer/orbit";
import type { Column } from "./columns";
import { MeasuresTable } from "./MeasuresTable";
import { ScaleBar, type Scaled, ScaledView } from "./ScaledView";
import { type Extent, extentOf, withOneHome } from "./scales";

const SPECK = 0.15; // A design of less than this share of the largest is hard to make out.
const MEASURED = { metre: "in metres", cell: "in cells", step: "in the turtle's steps" };

/** Say how far the designs share a scale. */
function scaleText(extents: Map<Column, Extent>): string {
  const lettersIn = new Map<Extent["unit"], string[]>();
  for (const [{ letter }, { unit }] of extents) {
    lettersIn.set(unit, [...(lettersIn.get(unit) ?? []), letter]);
  }
  const [first] = lettersIn.keys();
  if (lettersIn.size === 1 && first) {
    return first === "metre"
      ? "Drawn at one true scale."
      : `Drawn at one scale, ${MEASURED[first]}, which have no true size.`;
  }
  const groups = [...lettersIn].map(([unit, letters]) => {
    const names = new Intl.ListFormat("en-GB").format(letters);
    const verb = letters.length === 1 ? "is" : "are";
    if (!unit) return `${names} ${verb} drawn to fill the view`;
    return `${names} ${verb} ${letters.length === 1 ? "measured" : "at one scale"} ${MEASURED[unit]}`;
  });
  return `Sizes cannot all be compared: ${groups.join("; ")}.`;
}

function hasSpeck(extents: Extent[]): boolean {
  const size = ({ radius, height }: Extent) => Math.max(2 * radius, height);
  return extents.some((one) =>
    extents.some((other) => one.unit && one.unit === other.unit && size(one) < SPECK * size(other)),
  );
}

function Card(props: { column: Column; scaled?: Scaled; onRemove(): void }) {
  const { scaled } = props;
  const { letter, compared, refusal } = props.column;
  return (
    <article aria-label={`Design ${letter}`}>
      <div class={`stage ${compared?.cells.viewStyle?.drawing ? "drawn" : ""}`}>
        {scaled ? (
          <ScaledView {...scaled} />
        ) : (
          <p class="placeholder">{refusal ?? "Nothing of this design fits the limits."}</p>
        )}
        <b class="letter">{letter}</b>
        <button
          type="button"
          class="quiet"
          aria-label={`Remove ${letter} from the comparison`}
          title="Remove it from the comparison"
          onClick={props.onRemove}
        >
          ×
        </button>
      </div>
      {scaled && <ScaleBar {...scaled} />}
      {compared && (
        <>
          <h2>
            <a href={compared.runUrl ?? compared.url}>
              <bdi>{compared.title}</bdi>
            </a>
          </h2>
          <a href={compared.url}>{compared.caption}</a>
          <Notes notes={compared.design.faults} />
          <StarNotes stars={compared.stars} />
        </>
      )}
    </article>
  );
}

/** The extent of each column that has something to draw. */
function extentsOf(columns: Column[]): Map<Column, Extent> {
  const drawn = columns.flatMap((column) => {
    if (!column.compared) return [];
    const { cells, design } = column.compared;
    const isEmpty = !(cells.figure ?? cells).count;
    return isEmpty ? [] : [{ column, extent: extentOf(cells, design.tile_unit_m) }];
  });
  const extents = withOneHome(drawn.map(({ extent }) => extent));
  return new Map(drawn.map(({ column }, place) => [column, extents[place]]));
}

interface Props {
  columns: Column[];
  /** Whether each design fills its own view, in place of sharing a scale. */
  fitsEach: boolean;
  onRemove(place: number): void;
}

export function Comparison({ columns, fitsEach, onRemove }: Props) {
  const orbit = useOrbitInUrl();
  const extents = useMemo(() => extentsOf(columns), [columns]);
  const all = [...extents.values()];
  const aspect = columns.length > 2 ? 1 : 3 / 2;
  const scaled = (column: Column): Scaled | undefined => {
    const extent = extents.get(column);
    if (!column.compared || !extent) return undefined;
    const { title, cells } = column.compared;
    const among = fitsEach ? [extent] : all;
    return { label: `${column.letter}: ${title}`, cells, extent, among, orbit, aspect };
  };
  return (
    <div class="comparison" style={{ "--columns": columns.length, "--aspect": aspect }}>
      <div class={`compared of-${columns.length}`}>
        <p class="soft scale-text" role="status">
          {all.length > 1 &&
            (fitsEach ? "Not at one scale: each fills its view." : scaleText(extents))}
          {!fitsEach && hasSpeck(all) && <span> “Fit each” shows the smallest larger.</span>}
        </p>
        {columns.map((column, place) => (
          <Card
            key={place}
            column={column}
            scaled={scaled(column)}
            onRemove={() => onRemove(place)}
          />
        ))}
      </div>
      <MeasuresTable columns={columns} />
    </div>
  );
}
