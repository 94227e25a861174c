/** Composing boxes or polygons, and seeing the subshapes that emerge from them. */
import { useComputed } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { choiceQuery, setQuery } from "../address";
import { api, call, loadPresets, type Preset, setupPage } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { ActionMenu } from "../controls/ActionMenu";
import { Choices } from "../controls/Choices";
import { OpenFile, readBoxes, SHEETS } from "../controls/OpenFile";
import { count, sentence } from "../format";
import { Page, PendingPage } from "../site/Page";
import { Board } from "./Board";
import { BoxTable } from "./BoxTable";
import { boxBetween, boxesIn, textOf } from "./boxes";
import { boxEditing, polygonEditing, useHistory } from "./editing";
import { PolygonBoard } from "./PolygonBoard";
import { PolygonTable } from "./PolygonTable";
import { hasPolygons, polygonsIn, polygonsText, READY_MADE, withAnother } from "./polygons";
import { ResultCells } from "./ResultCells";
import { Subshapes } from "./Subshapes";
import { useQuery } from "./useQuery";

const FILES = `${SHEETS},.dxf,.geojson,.json,.wkt`;
const STEPS = ["0", "0.1", "0.5", "1", "5", "100"] as const;
const BOARDS: Record<number, [string, [number, number]][]> = {
  2: [["Plan", [0, 1]]],
  3: [
    ["Plan", [0, 2]],
    ["Elevation", [0, 1]],
  ],
};

/** A value of the setting as the editor writes it. */
function restated(text: string): string {
  return hasPolygons(text) ? polygonsText(polygonsIn(text)) : textOf(boxesIn(text));
}

function Composer({ preset }: { preset: Preset }) {
  const examples = preset.fields.find(({ name }) => name === "boxes")?.named_values ?? {};
  const runId = useQuery("run");
  const history = useHistory(runId ? "" : examples[String(preset.settings.boxes)]);
  const { undo, redo } = history;
  const { boxes, change } = boxEditing(history);
  const ofPolygons = polygonEditing(history);
  const [active, setActive] = useState(-1);
  const [tool, setTool] = useState<"move" | "draw">("move");
  const [emptySheet, setEmptySheet] = useState("rectangles");
  // What was left out of a file is shown for as long as its boxes are.
  const [fileNote, setFileNote] = useState({ boxes: "", note: "" });
  const isPolygons = history.text ? hasPolygons(history.text) : emptySheet === "polygons";
  // Removing the last polygon leaves a sheet for polygons.
  useEffect(() => setEmptySheet((sheet) => (isPolygons ? "polygons" : sheet)), [isPolygons]);
  const dimensions = isPolygons ? 2 : (boxes[0]?.low.length ?? (emptySheet === "boxes" ? 3 : 2));
  const step = useComputed(() => choiceQuery("snap", STEPS, "1")).value;

  const shapes = isPolygons ? polygonsText(ofPolygons.polygons) : textOf(boxes);
  const selected = shapes.split(";").filter((shape) => !shape.startsWith("!"));
  const text = selected.length < 2 ? null : selected.join(";");
  const cut = useLoaded(text, () =>
    call(api.POST("/api/boxes/cells", { body: { boxes: text ?? "" } })),
  );
  const cells = (text && !cut.error && cut.data?.cells) || [];

  const begin = (name: string) => {
    setEmptySheet(name);
    setTool(examples[name] ? "move" : "draw");
    history.write(restated(examples[name] ?? ""));
  };
  const add = () => {
    const { low, high } = boxes.at(-1) ?? {
      low: Array(dimensions).fill(-1),
      high: Array(dimensions).fill(1),
    };
    const by = low.map((at, axis) =>
      Math.max(Math.round((high[axis] - at) / 2), Math.min(high[axis] - at, 1)),
    );
    const moved = (corner: number[]) => corner.map((at, axis) => at + by[axis]);
    if (change([...boxes, boxBetween(moved(low), moved(high))])) setActive(boxes.length);
  };
  const addPolygon = (name: string) => {
    const next = withAnother(ofPolygons.polygons, READY_MADE[name], Number(step));
    if (!ofPolygons.change(next)) return;
    setActive(next.length - 1);
    setTool("move");
  };
  const open = async (file: File) => {
    const read = await readBoxes(file);
    history.write(restated(read.text));
    setFileNote({ boxes: restated(read.text), note: read.note });
  };
  const choosing = { active, onActivate: setActive };
  const shared = { boxes, change, dimensions, ...choosing };

  return (
    <Page title={preset.title} class="composing">
      <div class="heading">
        <h1>{preset.title}</h1>
        <ActionMenu label="Begin with" prompt="Begin with…" onChoose={begin}>
          <option value="rectangles">An empty sheet for rectangles</option>
          <option value="boxes">An empty sheet for boxes</option>
          <option value="polygons">An empty sheet for polygons</option>
          {Object.keys(examples).map((name) => (
            <option key={name} value={name}>
              {sentence(name.replaceAll("-", " "))}
            </option>
          ))}
        </ActionMenu>
      </div>
      <p class="soft">
        Shapes that overlap cut each other into cells. A subshape is a group of those cells, and its
        weight says how much of it the shapes outline.
      </p>
      <div class="halves">
        <section class="panel" aria-label="Boxes">
          <h2>1. Select shapes</h2>
          <div class="actions">
            <Choices
              label="Dragging"
              choices={["move", "draw"] as const}
              value={tool}
              titleOf={sentence}
              onChoose={(chosen) => setTool(chosen)}
            />
            {!isPolygons && (
              <button type="button" onClick={add}>
                Add a box
              </button>
            )}
            {!isPolygons && dimensions === 2 && boxes.length > 0 && (
              <button
                type="button"
                onClick={() => history.write(polygonsText(ofPolygons.polygons))}
              >
                Edit as polygons
              </button>
            )}
            {isPolygons && (
              <ActionMenu label="Add a polygon" prompt="Add…" onChoose={addPolygon}>
                {Object.keys(READY_MADE).map((name) => (
                  <option key={name} value={name}>
                    {sentence(name)}
                  </option>
                ))}
              </ActionMenu>
            )}
            <OpenFile title="Open a spreadsheet or plan" accept={FILES} onOpen={open} />
            <button type="button" disabled={!undo} onClick={undo}>
              Undo
            </button>
            <button type="button" disabled={!redo} onClick={redo}>
              Redo
            </button>
            <select
              aria-label="Snap"
              value={step}
              onChange={({ currentTarget }) => setQuery({ snap: currentTarget.value })}
            >
              {STEPS.map((each) => (
                <option key={each} value={each}>
                  {each === "0"
                    ? `Snap to ${isPolygons ? "corners" : "sides"} only`
                    : `Snap to ${each}`}
                </option>
              ))}
            </select>
          </div>
          {fileNote.note && fileNote.boxes === shapes && (
            <p class="note" role="status">
              {fileNote.note}
            </p>
          )}
          <div class="boards">
            {isPolygons && (
              <PolygonBoard
                {...ofPolygons}
                {...choosing}
                cells={cut.current ? cells : []}
                step={Number(step)}
                drawing={tool === "draw"}
              />
            )}
            {!isPolygons &&
              BOARDS[dimensions].map(([title, axes]) => (
                <Board
                  key={title}
                  {...shared}
                  {...{ title, axes }}
                  cells={cut.current ? cells : []}
                  step={Number(step)}
                  drawing={tool === "draw"}
                />
              ))}
          </div>
          <ul class="legend">
            <li>● embedded vertex</li>
            <li>○ invisible vertex</li>
            <li>┄ extended line</li>
            {cells.length > 0 && <li>{count(cells.length, "cell")}, darker by weight</li>}
          </ul>
          {text && cut.error && (
            <p class="note error">{sentence(cut.error.message.replace("boxes: ", ""))}</p>
          )}
          {isPolygons ? <PolygonTable {...ofPolygons} {...choosing} /> : <BoxTable {...shared} />}
          {runId && <ResultCells runId={runId} history={history} />}
        </section>
        <Subshapes preset={preset} boxes={text} cells={cells.length} />
      </div>
    </Page>
  );
}

export function BoxesPage() {
  const { data, error } = useLoaded("presets", loadPresets);
  const asked = useQuery("preset");
  const composed = data?.filter((each) => setupPage(each) === "/boxes");
  const preset = composed?.find(({ name }) => name === asked) ?? composed?.[0];
  return preset ? <Composer preset={preset} /> : <PendingPage error={error} />;
}
