/** Reading the site's outline, or its neighbours, from a DXF or GeoJSON file. */
import { useState } from "preact/hooks";
import { api, asApiError, call } from "../../api/client";
import { noteOn, OpenFile, sending } from "../../controls/OpenFile";
import { count } from "../../format";
import { listOf, numbersOf, type Site, UNITS } from "../content";
import { type FormProps, Menu } from "../inputs";
import { zonesOf } from "../zones";
import { NEIGHBOUR_HEIGHT_M } from "./newZones";
import { adding, inUnit, originOf } from "./plan";

type Unit = (typeof UNITS)[number];

interface Choice {
  label: string;
  layer: string | null;
  number: number | null;
}

interface Props extends FormProps {
  site: Site;
}

interface Asked {
  unit: Unit;
  file_unit?: Unit;
  layer?: string | null;
  number?: number | null;
}

/** Reads a file into the brief, unless there is a choice to make first. */
type Reader = (
  props: Props,
  file: File,
  asked: Asked,
) => Promise<{ choices: Choice[]; notes: string[] }>;

const readSite: Reader = async ({ editing, content, site }, file, asked) => {
  const query = { ...asked, cell: site.cell };
  const answer = await call(
    api.POST("/api/imports/outline", { ...sending(file), params: { query } }),
  );
  if (!answer.site) return answer;
  const { outline, holes, size, origin, lon_lat } = answer.site;
  const heights = [0, site.size[2]];
  const avoided = holes.map((polygon) => ({ name: "hole in the site", polygon, heights }));
  editing.edit(
    { path: ["outline"], value: outline },
    { path: ["size"], value: [...size, site.size[2]] },
    { path: ["origin"], value: origin },
    { path: ["lon_lat"], value: lon_lat },
    ...(lon_lat ? [{ path: ["sun", "latitude"], value: Number(lon_lat[1].toFixed(4)) }] : []),
    ...(lon_lat ? [{ path: ["sun", "north_deg"], value: null }] : []),
    ...adding(content, "avoid", avoided),
  );
  const staying = zonesOf(content).length ? ["the zones keep their places on the grid"] : [];
  return { ...answer, notes: [...answer.notes, ...staying] };
};

const readNeighbours: Reader = async ({ editing, content, site }, file, asked) => {
  const zones = zonesOf(content);
  const query = {
    ...asked,
    size: site.size,
    height: inUnit(NEIGHBOUR_HEIGHT_M, site),
    origin: originOf(content),
    lon_lat: numbersOf(content.lon_lat, 2) ?? undefined,
    zones: zones.length,
    corners: zones.flatMap(({ table }) => listOf(table.polygon)).length,
  };
  const answer = await call(
    api.POST("/api/imports/neighbours", { ...sending(file), params: { query } }),
  );
  if (!answer.zones.length) return answer;
  const tables = answer.zones.map(({ name, ...shape }) => (name ? { name, ...shape } : shape));
  editing.edit(...adding(content, "context", tables));
  return { ...answer, notes: [`${count(tables.length, "zone")} added`, ...answer.notes] };
};

export function PlanImport(props: Props & { of: "site" | "neighbours" }) {
  const [fileUnit, setFileUnit] = useState("");
  const [note, setNote] = useState({ text: "", kind: "" });
  const [pending, setPending] = useState<{ file: File; choices: Choice[] } | null>(null);
  const fail = (text: string) => setNote({ text, kind: "error" });

  async function open(file: File, choice?: Choice) {
    const { choices, notes } = await (props.of === "site" ? readSite : readNeighbours)(
      props,
      file,
      {
        unit: props.site.unit as Unit,
        file_unit: (fileUnit || undefined) as Unit | undefined,
        layer: choice?.layer,
        number: choice?.number,
      },
    );
    setPending(choices.length ? { file, choices } : null);
    const question = `${file.name} holds several. Choose the ${props.of}:`;
    setNote({ text: choices.length ? question : noteOn(file, notes), kind: "" });
  }

  return (
    <>
      <div class="figures">
        <OpenFile
          title={props.of === "site" ? "Import the outline" : "Import neighbours"}
          accept=".dxf,.geojson,.json"
          onOpen={(file) => {
            setPending(null);
            return open(file);
          }}
          onFail={fail}
        />
        <Menu
          label={`Unit of the file of the ${props.of}`}
          value={fileUnit}
          options={{
            "": "Its own unit",
            ...Object.fromEntries(UNITS.map((each) => [each, `The file is in ${each}`])),
          }}
          onChoose={setFileUnit}
        />
      </div>
      {note.text && (
        <p class={`note ${note.kind}`} role="status">
          {note.text}
        </p>
      )}
      {pending?.choices.map((choice, index) => (
        <button
          key={index}
          type="button"
          class="outline-choice"
          onClick={() =>
            open(pending.file, choice).catch((error) => fail(asApiError(error).message))
          }
        >
          {choice.label}
        </button>
      ))}
    </>
  );
}
