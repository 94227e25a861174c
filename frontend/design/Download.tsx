/** A design as a file, at a size. */
import { useState } from "preact/hooks";
import { api, call, type Design, type Made } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { FormDialog } from "../controls/FormDialog";
import { count, number, sentence } from "../format";
import { useCells } from "../viewer/FormView";
import { FigureDialog } from "./FigureDownload";
import { FormatField } from "./FormatField";
import { cutInUrl } from "./SectionPanel";
import { type Files, save } from "./saving";

/** Its routes have the same shape wherever the design is, so the typed client is given one. */
function get(path: string, query: Record<string, string>, parseAs: "json" | "blob") {
  const route = `${path}?${new URLSearchParams(query)}` as "/api/gallery/{id}/files";
  return api.GET(route, { params: { path: { id: "" } }, parseAs });
}

const PLAN =
  "The plan at true size, in millimetres, with layers for walls, doors, names and areas.";

const MESHES = ["stl", "3mf", "glb", "obj"];

/** What a brief's own formats are for. They are always at its true size. */
const PURPOSES: Record<string, string> = {
  inp:
    "For an engineer to check the figures in CalculiX or Abaqus: the same mesh, material, " +
    "supports and loads, with a step for each load case, in N, mm and MPa.",
  "3dm":
    "Closed solids on a layer for each storey, with the site and its neighbours as lines. " +
    "In metres, in the site's own coordinates.",
  ifc:
    "IFC 4: the site with its latitude and north, and each storey with its area and masses. " +
    "In metres, in the site's own coordinates.",
  csv: "A row of x, y and z for each cell of the brief's grid. The measure command reads it back.",
};

/** A cut through a form, where Y is up, in a brief's axes, where Z is. */
function inBriefAxes({ axis, at }: { axis: string; at: number }) {
  if (axis === "x") return { axis, at };
  return axis === "y" ? { axis: "z", at } : { axis: "y", at: 0 - at };
}

/** A building's size, and the unit and the coordinates that its file has. */
function aboutBuilding(made: Made, extension: string): string {
  if (["png", "rules", "vox"].includes(extension)) return "";
  if (!made.is_in_metres) return `As a model, it is ${made.size.map(number).join(" × ")} mm.`;
  const size = made.size.map((side) => number(side / 1000)).join(" × ");
  const isLocal = extension === "svg" || (extension === "stl" && made.is_too_far_for_stl);
  const place = isLocal ? "from the grid's corner" : "in the site's own coordinates";
  return `It is ${size} m. The file is in metres, ${place}. Give a cell size for a scale model.`;
}

function DownloadDialog({ files, design, onClose }: Props & { onClose(): void }) {
  const hasPlan = design.views.some((view) => view.form.drawing);
  const [extension, setExtension] = useState(hasPlan ? "svg" : "stl");
  const [sizes, setSizes] = useState({ cell_size: "", depth: "" });
  const cells = useCells(design.form);
  const [surface, setSurface] = useState("blocky");
  const [level, setLevel] = useState("0");
  const typed = Object.entries(sizes).filter(([, text]) => text.trim());
  const query = Object.fromEntries(typed);
  const made = useLoaded(
    JSON.stringify(query),
    () => call(get(files, query, "json")) as Promise<Made>,
  );
  const isSection = !cells.planar && ["svg", "dxf"].includes(extension);
  const storeys = made.data?.storeys ?? 0;
  const missing = made.data?.formats.find((each) => each.extension === extension)?.missing;
  const isStructure = made.data?.is_structure;
  const { axis, at } = isStructure ? inBriefAxes(cutInUrl(cells)) : cutInUrl(cells);
  const hasSurface = isStructure && MESHES.includes(extension);
  const isSmooth = hasSurface && surface === "smooth";
  const purpose = hasPlan && ["svg", "dxf"].includes(extension) ? PLAN : PURPOSES[extension];
  const options = {
    ...(!purpose && query),
    ...(isSection && { section: storeys ? `z=${level}` : `${axis}=${at}` }),
    ...(isSmooth && { smooth: "true" }),
  };
  const length = (name: keyof typeof sizes, title: string) => (
    <label class="field">
      <span>
        {title} <span class="unit">mm</span>
      </span>
      <input
        type="text"
        inputMode="decimal"
        value={sizes[name]}
        placeholder={made.data && String(Number(made.data.cell_size.toPrecision(6)))}
        onInput={({ currentTarget }) => setSizes({ ...sizes, [name]: currentTarget.value })}
      />
    </label>
  );
  return (
    <FormDialog
      title="Download this design"
      action="Download"
      onSubmit={() => save(get(`${files}/${extension}`, options, "blob"))}
      onClose={onClose}
    >
      {() => (
        <div class="panel">
          <div class="fields">
            <FormatField
              formats={made.data?.formats}
              extension={extension}
              onChoose={setExtension}
            />
            {hasSurface && (
              <label class="field">
                Surface
                <select
                  value={surface}
                  onChange={({ currentTarget }) => setSurface(currentTarget.value)}
                >
                  <option value="blocky">Blocky</option>
                  <option value="smooth">Smoothed</option>
                </select>
              </label>
            )}
            {isSection && storeys > 0 && (
              <label class="field">
                Plan of
                <select
                  value={level}
                  onChange={({ currentTarget }) => setLevel(currentTarget.value)}
                >
                  {[...Array(storeys).keys()].map((each) => (
                    <option key={each} value={String(each)}>
                      Storey {each + 1}
                    </option>
                  ))}
                </select>
              </label>
            )}
            {!purpose && length("cell_size", "Cell size")}
            {cells.lattice === "square" && !hasPlan && length("depth", "Depth")}
          </div>
          {made.error && <p class="note error">{sentence(made.error.message.replace("_", " "))}</p>}
          {made.data?.refusal && <p class="note">{sentence(made.data.refusal)}.</p>}
          {purpose && <p class="soft">{purpose}</p>}
          {missing && <p class="note">On the server, {missing}.</p>}
          {made.data && !made.error && !purpose && storeys > 0 && (
            <p class="soft" role="status">
              {aboutBuilding(made.data, extension)}
            </p>
          )}
          {made.data && !made.error && !made.data.refusal && !purpose && !storeys && (
            <p class="soft" role="status">
              Printed, it is {made.data.size.map(number).join(" × ")} mm.
              {isSection && ` The outline is the section on show, at ${axis} = ${at}.`}
            </p>
          )}
          {isSmooth && (
            <p class="note">
              The figures on this page are those of the blocky form. The smoothed one is not
              analysed.
            </p>
          )}
          {made.data && made.data.pieces > 1 && (
            <p class="note">This form is in {count(made.data.pieces, "separate piece")}.</p>
          )}
        </div>
      )}
    </FormDialog>
  );
}

interface Props {
  /** The path of the design's list of files. */
  files: string;
  design: Design;
}

export function Download(props: Props) {
  const [open, setOpen] = useState(false);
  const close = () => setOpen(false);
  const isFigure = props.design.form.lattice === "continuous";
  const files: Files = (ending, query, parseAs) => get(props.files + ending, query, parseAs);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        Download…
      </button>
      {open && isFigure && <FigureDialog files={files} firstFormat="stl" onClose={close} />}
      {open && !isFigure && <DownloadDialog {...props} onClose={close} />}
    </>
  );
}
