/** A plant or a curve as a file: lines to plot, a mesh, or cells. */
import { useState } from "preact/hooks";
import { api, call, type Made } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { FormDialog } from "../controls/FormDialog";
import { count, number, sentence } from "../format";
import { FormatField } from "./FormatField";
import { type Files, save } from "./saving";

const TYPING_REST_MS = 300;

const FIELDS = {
  size: { title: "Longest side", unit: "mm", usual: "150" },
  min_thickness: { title: "Least thickness", unit: "mm", usual: "1" },
  voxels: { title: "Longest side", unit: "cells", usual: "64" },
};
type Field = keyof typeof FIELDS;

interface Use {
  fields: Field[];
  about: string;
}

const PRINT: Use = {
  fields: ["size", "min_thickness"],
  about: "A closed solid, with its leaves thickened and joined to their twigs.",
};
const MODEL: Use = {
  fields: ["size"],
  about: "An upright model with tapered branches and two-sided leaves. It is not for printing.",
};
const LINES: Use = {
  fields: ["size"],
  about:
    "Joined lines with a layer for each colour, and polygons as closed outlines. " +
    "A figure that is not flat is seen from the front.",
};
const CELLS: Use = {
  fields: ["voxels"],
  about: "The cells that it passes through, standing upright.",
};
const USES: Record<string, Use | undefined> = {
  stl: PRINT,
  "3mf": PRINT,
  glb: MODEL,
  obj: MODEL,
  svg: LINES,
  dxf: LINES,
  vox: CELLS,
  csv: CELLS,
};

interface Props {
  files: Files;
  firstFormat: string;
  onClose(): void;
}

export function FigureDialog({ files, firstFormat, onClose }: Props) {
  const [extension, setExtension] = useState(firstFormat);
  const [typed, setTyped] = useState({ size: "", min_thickness: "", voxels: "" });
  const use = USES[extension];
  const given = (use?.fields ?? []).filter((name) => typed[name].trim());
  const query = { lines: "true", ...Object.fromEntries(given.map((name) => [name, typed[name]])) };
  const { data: made, error } = useLoaded(
    JSON.stringify(query),
    () => call(files("", query, "json")) as Promise<Made>,
    TYPING_REST_MS,
  );
  const refusal = use && (made?.refusal ?? (use === PRINT && made?.print_refusal));
  const hasSize = made && !error && !refusal && use?.fields.includes("size");
  const sides = made?.size.filter((side) => side > 1e-6) ?? [];
  return (
    <FormDialog
      title="Download this design"
      action="Download"
      onSubmit={() => save(files(`/${extension}`, query, "blob"))}
      onClose={onClose}
    >
      {() => (
        <div class="panel">
          <div class="fields">
            <FormatField formats={made?.formats} extension={extension} onChoose={setExtension} />
            {use?.fields.map((name) => (
              <label key={name} class="field">
                <span>
                  {FIELDS[name].title} <span class="unit">{FIELDS[name].unit}</span>
                </span>
                <input
                  type="text"
                  inputMode="decimal"
                  value={typed[name]}
                  placeholder={FIELDS[name].usual}
                  onInput={({ currentTarget }) =>
                    setTyped({ ...typed, [name]: currentTarget.value })
                  }
                />
              </label>
            ))}
          </div>
          {error && <p class="note error">{sentence(error.message.replace("min_", "least "))}</p>}
          {refusal && <p class="note">{sentence(refusal)}.</p>}
          {use && <p class="soft">{use.about}</p>}
          {hasSize && (
            <p class="soft" role="status">
              Its lines span {sides.map(number).join(" × ")} mm.
            </p>
          )}
          {use === PRINT && made && made.pieces > 1 && (
            <p class="note">
              It is drawn in {count(made.pieces, "separate part")}. Those that do not touch are
              printed as separate pieces.
            </p>
          )}
        </div>
      )}
    </FormDialog>
  );
}

/** A button for the files of rule text that is stored nowhere. */
export function PlotOrPrint(body: { rules: string; entry?: string }) {
  const [open, setOpen] = useState(false);
  // Both routes have the same shape, so the typed client is given one.
  const files: Files = (ending, query, parseAs) =>
    api.POST(`/api/grow/files${ending}?${new URLSearchParams(query)}` as "/api/grow/files", {
      body,
      parseAs,
    });
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        Plot or print…
      </button>
      {open && <FigureDialog files={files} firstFormat="svg" onClose={() => setOpen(false)} />}
    </>
  );
}
