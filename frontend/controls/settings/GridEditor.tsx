/** Drawing a target shape, with a pointer or the keyboard. */
import { useRef, useState } from "preact/hooks";
import { api, call } from "../../api/client";
import { count, sentence } from "../../format";
import { Choices } from "../Choices";
import { noteOn, OpenFile, SHEETS, sending } from "../OpenFile";
import type { EditorProps } from "./editorProps";
import { rowsOf, type Spot, stroked } from "./grid";

const ARROWS: Record<string, Spot> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const PICTURES = ".png,.jpg,.jpeg,.svg,.heic,.heif,.avif,.webp,.gif,.bmp,.tif,.tiff";

/** The two targets that a picture of an outline can stand for. */
type Readings = Record<"outline" | "filled", string>;

export function GridEditor({ id, field, text, locked, onEdit }: EditorProps) {
  const [tool, setTool] = useState<"draw" | "erase">("draw");
  const [brush, setBrush] = useState("3");
  const [cursor, setCursor] = useState<Spot>([0, 0]);
  const [before, setBefore] = useState<string[]>([]);
  const [failure, setFailure] = useState("");
  const [note, setNote] = useState("");
  const [readings, setReadings] = useState<Readings | null>(null);
  const rows = rowsOf(field.named_values[text] ?? text);
  const width = rows[0]?.length ?? 1;
  const height = rows.length;
  // Pointer events can come faster than renders, so a stroke keeps its own copy.
  const stroke = useRef<{ rows: string[]; at: Spot } | null>(null);

  const replace = (next: string) => {
    setBefore([...before, text]);
    setFailure("");
    setNote("");
    onEdit(next);
  };
  const open = async (file: File) => {
    const read = await call(api.POST("/api/imports/target", sending(file)));
    setReadings(read.filled ? { outline: read.text, filled: read.filled } : null);
    replace(read.text);
    setNote(noteOn(file, read.notes));
  };
  const paint = (on: string[], from: Spot, to: Spot) =>
    stroked(on, from, to, Number(brush), tool === "draw" ? "#" : ".");
  const spotOf = (event: PointerEvent): Spot => {
    const box = (event.currentTarget as Element).getBoundingClientRect();
    return [
      Math.floor(((event.clientX - box.left) / box.width) * width),
      Math.floor(((event.clientY - box.top) / box.height) * height),
    ];
  };
  const drag = (event: PointerEvent) => {
    if (!stroke.current) return;
    const next = paint(stroke.current.rows, stroke.current.at, spotOf(event));
    stroke.current = { rows: rowsOf(next), at: spotOf(event) };
    onEdit(next);
  };
  const begin = (event: PointerEvent) => {
    if (locked) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    stroke.current = { rows, at: spotOf(event) };
    setBefore([...before, text]);
    drag(event);
  };
  const press = (event: KeyboardEvent) => {
    const move = ARROWS[event.key];
    if (!move && event.key !== " ") return;
    event.preventDefault();
    const to = cursor.map((at, axis) =>
      Math.min(Math.max(at + (move?.[axis] ?? 0), 0), [width, height][axis] - 1),
    ) as Spot;
    setCursor(to);
    if (!move || event.shiftKey) replace(paint(rows, cursor, to));
  };
  const filled = rows.flatMap((row, y) =>
    [...row.matchAll(/#+/g)].map((run) => `M${run.index} ${y}h${run[0].length}v1H${run.index}z`),
  );

  return (
    <div class="drawing">
      <button
        id={id}
        type="button"
        class="board"
        disabled={locked}
        title="Drag to draw. Arrow keys move, and Space or Shift with an arrow draws"
        style={{ aspectRatio: `${width} / ${height}` }}
        onPointerDown={begin}
        onPointerMove={drag}
        onLostPointerCapture={() => {
          stroke.current = null;
        }}
        onKeyDown={press}
      >
        <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
          <path class="filled" d={filled.join("")} />
          <rect class="cursor" x={cursor[0]} y={cursor[1]} width={1} height={1} />
        </svg>
      </button>
      {!locked && (
        <div class="panel">
          <Choices
            label="Tool"
            choices={["draw", "erase"] as const}
            value={tool}
            titleOf={sentence}
            onChoose={(chosen) => setTool(chosen)}
          />
          <Choices
            label="Brush"
            choices={["1", "3", "5"]}
            value={brush}
            titleOf={(size) => `${size} wide`}
            onChoose={setBrush}
          />
          <div class="actions">
            <button
              type="button"
              disabled={!before.length}
              onClick={() => {
                onEdit(before[before.length - 1]);
                setBefore(before.slice(0, -1));
              }}
            >
              Undo
            </button>
            <button type="button" onClick={() => replace(rows.join("/").replaceAll("#", "."))}>
              Clear
            </button>
            <button
              type="button"
              onClick={() =>
                replace(rows.join("/").replace(/[#.]/g, (mark) => (mark === "#" ? "." : "#")))
              }
            >
              Invert
            </button>
            <OpenFile
              title="Open a picture or CSV"
              accept={`${PICTURES},${SHEETS}`}
              onOpen={open}
              onFail={setFailure}
            />
          </div>
          {readings && Object.values(readings).includes(text) && (
            <Choices
              label="Read the picture as"
              choices={["outline", "filled"] as const}
              value={text === readings.filled ? "filled" : "outline"}
              titleOf={sentence}
              onChoose={(chosen) => replace(readings[chosen])}
            />
          )}
          <div class="actions small">
            {Object.keys(field.named_values).map((name) => (
              <button key={name} type="button" class="quiet" onClick={() => replace(name)}>
                {sentence(name)}
              </button>
            ))}
          </div>
          {note && (
            <p class="note" role="status">
              {note}
            </p>
          )}
          {failure && (
            <p class="note error" role="alert">
              {failure}
            </p>
          )}
          <p class="soft">
            {count(rows.join("").replaceAll(".", "").length, "cell")} of {width} × {height}
          </p>
        </div>
      )}
    </div>
  );
}
