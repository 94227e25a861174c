import { useState } from "preact/hooks";
import { api, call } from "../api/client";
import { noteOn, OpenFile, sending } from "../controls/OpenFile";
import { originOf } from "./building/plan";
import { isBuilding, type Site, UNITS } from "./content";
import { type FormProps, Menu } from "./inputs";
import { type Role, rolesOf, roleTitle, tablesOf } from "./zones";

type Unit = (typeof UNITS)[number];

interface Props extends FormProps {
  site: Site | null;
  onPick(id: string): void;
}

/** Adds a closed mesh from a file as a zone. */
export function MeshImport({ editing, content, site, onPick }: Props) {
  const [role, setRole] = useState<Role>(isBuilding(content) ? "context" : "avoid");
  const [fileUnit, setFileUnit] = useState("");
  const [up, setUp] = useState("");
  const [note, setNote] = useState({ text: "", kind: "" });
  if (!site) return null;

  const roles = rolesOf(content).filter((each) => each !== "protect");
  const open = async (file: File) => {
    const query = {
      ...site,
      unit: site.unit as Unit,
      name: file.name,
      origin: role === "context" ? originOf(content) : undefined,
      file_unit: (fileUnit || undefined) as Unit | undefined,
      up: (up || undefined) as "y" | "z" | undefined,
    };
    const { notes, ...mesh } = await call(
      api.POST("/api/imports/mesh", { ...sending(file), params: { query } }),
    );
    const path = [role, tablesOf(content, role).length];
    const force = role === "load" && { force_n: [0, 0, -200] };
    editing.edit({ path, value: { name: file.name.slice(0, 100), ...force, mesh } });
    onPick(path.join());
    setNote({ text: noteOn(file, notes), kind: "" });
  };
  return (
    <details class="mesh-import">
      <summary>Import a mesh as a zone</summary>
      <div class="panel">
        <div class="menus">
          <Menu
            label="The mesh's role"
            value={role}
            options={Object.fromEntries(roles.map((each) => [each, roleTitle(each)]))}
            onChoose={(chosen) => setRole(chosen as Role)}
          />
          <Menu
            label="The file's unit"
            value={fileUnit}
            options={{
              "": "Its own unit",
              ...Object.fromEntries(UNITS.map((each) => [each, each])),
            }}
            onChoose={setFileUnit}
          />
          <Menu
            label="The file's upward axis"
            value={up}
            options={{ "": "Its own up", z: "Z is up", y: "Y is up" }}
            onChoose={setUp}
          />
        </div>
        <div class="actions">
          <OpenFile
            title="Open a mesh"
            accept=".stl,.obj,.3mf,.glb,.ply"
            onOpen={open}
            onFail={(text) => setNote({ text, kind: "error" })}
          />
          <span class="soft">Closed STL, OBJ, 3MF, GLB or PLY</span>
        </div>
        {note.text && (
          <p class={`note ${note.kind}`} role="status">
            {note.text}
          </p>
        )}
      </div>
    </details>
  );
}
