/** The cells of an earlier round's result, any six of which can be the next round's boxes. */
import { useEffect } from "preact/hooks";
import { integerQuery, query } from "../address";
import { api, type BoxCell, call, loadDesign } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { number } from "../format";
import { type Box, MOST_BOXES, textOf } from "./boxes";
import { shadeOf } from "./Construction";
import type { BoxEditing } from "./useBoxes";

/** Load a design's filled cells, the heaviest first. */
async function cellsOfDesign(runId: string): Promise<BoxCell[]> {
  const { genome } = await loadDesign(
    runId,
    integerQuery("generation") ?? 0,
    integerQuery("design") ?? 0,
  );
  const boxes = [...genome.matchAll(/^box (.*)/gm)].map((line) => line[1]).join(";");
  const bits = /^bits (\d*)/m.exec(genome)?.[1] ?? "";
  const { cells } = await call(api.POST("/api/boxes/cells", { body: { boxes } }));
  return cells.filter((_, at) => bits[at] === "1").sort((one, other) => other.weight - one.weight);
}

function boxOf({ low, high }: BoxCell): Box {
  return { low, high, selected: true };
}

export function ResultCells({ runId, boxes, change }: BoxEditing & { runId: string }) {
  const { data, error } = useLoaded(runId, () => cellsOfDesign(runId));
  useEffect(() => {
    if (data && query("boxes") === null) change(data.slice(0, MOST_BOXES).map(boxOf));
  }, [data]);
  if (error) return <p class="note error">{error.message}</p>;
  return (
    <section class="panel" aria-label="Cells of the result">
      <h3>Cells of the result</h3>
      <p class="soft">
        Tick two to six as this round's boxes, then move or stretch them to overlap anew.
      </p>
      <ul class="scrolls result-cells">
        {data?.map((cell) => {
          const place = boxes.findIndex(
            (box) => textOf([{ ...box, selected: true }]) === textOf([boxOf(cell)]),
          );
          const toggle = (event: Event) => {
            if (!change(place < 0 ? [...boxes, boxOf(cell)] : boxes.toSpliced(place, 1)))
              event.preventDefault();
          };
          return (
            <li key={cell.low.join()}>
              <label class="check">
                <input type="checkbox" checked={place >= 0} onClick={toggle} />
                <i style={{ background: shadeOf(cell.weight) }} />
                {cell.low.join(", ")} to {cell.high.join(", ")} · weight {number(cell.weight)}
              </label>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
