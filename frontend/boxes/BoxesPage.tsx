/** BoxEditing boxes, and seeing the subshapes that emerge from them. */
import { useState } from "preact/hooks";
import { choiceQuery, query, setQuery } from "../address";
import { api, call, loadPresets, type Preset, setupPage } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import { OpenFile, readBoxes, SHEETS } from "../controls/OpenFile";
import { count, sentence } from "../format";
import { Page, PendingPage } from "../site/Page";
import { Board } from "./Board";
import { BoxTable } from "./BoxTable";
import { boxBetween, boxesIn, textOf } from "./boxes";
import { ResultCells } from "./ResultCells";
import { Subshapes } from "./Subshapes";
import { useBoxes } from "./useBoxes";

const STEPS = ["0", "0.1", "0.5", "1", "5", "100"] as const;
const BOARDS: Record<number, [string, [number, number]][]> = {
  2: [["Plan", [0, 1]]],
  3: [
    ["Plan", [0, 2]],
    ["Elevation", [0, 1]],
  ],
};

function Composer({ preset }: { preset: Preset }) {
  const examples = preset.fields.find(({ name }) => name === "boxes")?.named_values ?? {};
  const runId = query("run");
  const editing = useBoxes(runId ? "" : examples[String(preset.settings.boxes)]);
  const { boxes, change, undo, redo } = editing;
  const [active, setActive] = useState(-1);
  const [tool, setTool] = useState<"move" | "draw">("move");
  const [emptyDimensions, setEmptyDimensions] = useState(2);
  // What was left out of a file is shown for as long as its boxes are.
  const [fileNote, setFileNote] = useState({ boxes: "", note: "" });
  const dimensions = boxes[0]?.low.length ?? emptyDimensions;
  const step = choiceQuery("snap", STEPS, "1");

  const selected = boxes.filter((box) => box.selected);
  const text = selected.length < 2 ? null : textOf(selected);
  const cut = useLoaded(text, () =>
    call(api.POST("/api/boxes/cells", { body: { boxes: text ?? "" } })),
  );
  const cells = (text && !cut.error && cut.data?.cells) || [];

  const begin = (name: string) => {
    setEmptyDimensions(name === "boxes" ? 3 : 2);
    setTool(examples[name] ? "move" : "draw");
    change(boxesIn(examples[name] ?? ""));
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
  const open = async (file: File) => {
    const read = await readBoxes(file);
    const opened = boxesIn(read.text);
    change(opened);
    setFileNote({ boxes: textOf(opened), note: read.note });
  };
  const shared = { boxes, change, dimensions, active, onActivate: setActive };

  return (
    <Page title={preset.title} class="composing">
      <div class="heading">
        <h1>{preset.title}</h1>
        <select
          aria-label="Begin with"
          value=""
          onChange={({ currentTarget }) => {
            begin(currentTarget.value);
            currentTarget.value = "";
          }}
        >
          <option value="">Begin with…</option>
          <option value="rectangles">An empty sheet for rectangles</option>
          <option value="boxes">An empty sheet for boxes</option>
          {Object.keys(examples).map((name) => (
            <option key={name} value={name}>
              {sentence(name.replace("-", " "))}
            </option>
          ))}
        </select>
      </div>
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
            <button type="button" onClick={add}>
              Add a box
            </button>
            <OpenFile title="Open a spreadsheet" accept={SHEETS} onOpen={open} />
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
                  {each === "0" ? "Snap to sides only" : `Snap to ${each}`}
                </option>
              ))}
            </select>
          </div>
          {fileNote.note && fileNote.boxes === textOf(boxes) && (
            <p class="note" role="status">
              {fileNote.note}
            </p>
          )}
          <div class="boards">
            {BOARDS[dimensions].map(([title, axes]) => (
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
          {text && cut.error && <p class="note error">{sentence(cut.error.message)}</p>}
          <BoxTable {...shared} />
          {runId && <ResultCells runId={runId} {...editing} />}
        </section>
        <Subshapes preset={preset} boxes={text} cells={cells.length} />
      </div>
    </Page>
  );
}

export function BoxesPage() {
  const { data, error } = useLoaded("presets", loadPresets);
  const preset = data?.find((each) => setupPage(each) === "/boxes");
  return preset ? <Composer preset={preset} /> : <PendingPage error={error} />;
}
