/** The cells of an earlier round's result, any six of which can be the next round's shapes. */
import { useEffect } from "preact/hooks";
import { integerQuery, query } from "../address";
import { api, type BoxCell, call, loadDesign } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { count, number } from "../format";
import { boxBetween, boxesIn, MOST_BOXES, textOf } from "./boxes";
import { shadeOf } from "./Construction";
import { boxEditing, type History, polygonEditing } from "./editing";
import { hasPolygons, polygonOf, polygonsIn, polygonsText } from "./polygons";

/** Load a design's filled cells, the heaviest first. */
async function cellsOfDesign(runId: string): Promise<BoxCell[]> {
  const { genome } = await loadDesign(
    runId,
    integerQuery("generation") ?? 0,
    integerQuery("design") ?? 0,
  );
  const boxes = [...genome.matchAll(/^box (.*)|^polygon .*/gm)]
    .map(([line, box]) => box ?? line)
    .join(";");
  const bits = /^bits (\d*)/m.exec(genome)?.[1] ?? "";
  const { cells } = await call(api.POST("/api/boxes/cells", { body: { boxes } }));
  return cells.filter((_, at) => bits[at] === "1").sort((one, other) => other.weight - one.weight);
}

/** A cell as a shape of the composition. */
function textOfCell({ low, high, corners }: BoxCell): string {
  return corners ? polygonsText([polygonOf(corners)]) : textOf([boxBetween(low, high)]);
}

function describe({ low, high, corners }: BoxCell): string {
  if (!corners) return `${low.join(", ")} to ${high.join(", ")}`;
  return `${count(corners.length, "corner")} from ${corners[0].map(number).join(", ")}`;
}

export function ResultCells({ runId, history }: { runId: string; history: History }) {
  const { data, error } = useLoaded(runId, () => cellsOfDesign(runId));
  const shapes = history.text.split(";").filter(Boolean);
  const change = (next: string[]) => {
    const text = next.join(";");
    if (!hasPolygons(text)) return boxEditing(history).change(next.flatMap(boxesIn));
    return polygonEditing(history).change(next.flatMap(polygonsIn));
  };
  useEffect(() => {
    if (data && query("boxes") === null) change(data.slice(0, MOST_BOXES).map(textOfCell));
  }, [data]);
  if (error) return <p class="note error">{error.message}</p>;
  return (
    <section class="panel" aria-label="Cells of the result">
      <h3>Cells of the result</h3>
      <p class="soft">
        Tick two to six as this round's shapes, then move or stretch them to overlap anew.
      </p>
      <ul class="scrolls result-cells">
        {data?.map((cell) => {
          const own = textOfCell(cell);
          const place = shapes.findIndex((shape) => shape.replace("!", "") === own);
          const toggle = (event: Event) => {
            if (!change(place < 0 ? [...shapes, own] : shapes.toSpliced(place, 1)))
              event.preventDefault();
          };
          return (
            <li key={own}>
              <label class="check">
                <input type="checkbox" checked={place >= 0} onClick={toggle} />
                <i style={{ background: shadeOf(cell.weight) }} />
                {describe(cell)} · weight {number(cell.weight)}
              </label>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
