/** The list of supports, loads and zones, with the numbers of the picked one. */
import { useId, useRef } from "preact/hooks";
import { announce } from "../controls/Announcer";
import { focusPlace } from "../controls/focus";
import { count } from "../format";
import { PlanImport } from "./building/PlanImport";
import { freeingSun } from "./building/plan";
import { isBuilding, isUnder, type Site, textOf } from "./content";
import { Findings, type FormProps, NumberInput, TextInput, VectorInput } from "./inputs";
import { MeshImport } from "./MeshImport";
import {
  fitting,
  newZone,
  type Role,
  rolesOf,
  roleTitle,
  STRUCTURE_ROLES,
  type StructureRole,
  tablesOf,
  type Zone,
} from "./zones";

const MEANINGS: Record<Role, string> = {
  support: "Holds the design fast wherever it touches",
  load: "A part that is always solid and carries a force",
  keep: "A part that is always solid",
  avoid: "A part that stays empty",
  context: "A building that stands already, and casts its shadow",
  protect: "Windows or ground that must keep their sun",
};

export interface ZonesProps extends FormProps {
  site: Site | null;
  zones: Zone[];
  picked: Zone | undefined;
  onPick(id: string): void;
}

function ZoneFields({ editing, content, site, zone }: ZonesProps & { zone: Zone }) {
  const cases = useId();
  const { table, bounds } = zone;
  const set = (key: string, value: unknown) => editing.edit({ path: [...zone.path, key], value });
  const lengths = { unit: site?.unit ?? "", step: site?.cell };
  const caseNames = new Set(tablesOf(content, "load").map((load) => textOf(load.case)));
  // A corner typed past the opposite one takes it along, so From and To never change places.
  const moveCorner = (end: number, corner: number[]) => {
    if (!bounds) return;
    const other = bounds[1 - end].map((at, axis) => {
      const hasPassed = end ? corner[axis] < at : corner[axis] > at;
      return hasPassed ? at + corner[axis] - bounds[end][axis] : at;
    });
    editing.edit(...fitting(zone, end ? [other, corner] : [corner, other]));
  };
  return (
    <div class="panel">
      <small class="soft">{MEANINGS[zone.role]}.</small>
      <div class="row">
        <span>Name</span>
        <TextInput label="Name" value={table.name} onEnter={(name) => set("name", name || null)} />
      </div>
      {bounds?.map((corner, end) => (
        <VectorInput
          key={end}
          {...lengths}
          label={end ? "To" : "From"}
          value={corner}
          onEnter={(typed) => moveCorner(end, typed)}
        />
      ))}
      {zone.role === "protect" && (
        <div class="row">
          <span>Spacing</span>
          <NumberInput
            label="Spacing"
            value={table.spacing}
            onEnter={(spacing) => set("spacing", spacing)}
          />
        </div>
      )}
      {zone.role === "load" && (
        <>
          <VectorInput
            label="Force"
            unit="N"
            value={table.force_n}
            step={[10, 10, 10]}
            onEnter={(force) => set("force_n", force)}
          />
          <div class="row">
            <span>Case</span>
            <TextInput
              label="Case"
              list={cases}
              placeholder="Loads of one case act together"
              value={table.case}
              onEnter={(name) => set("case", name || null)}
            />
            <datalist id={cases}>
              {[...caseNames].map((name) => (
                <option key={name} value={name} />
              ))}
            </datalist>
          </div>
          <small class="soft">Z is up, so a weight is negative: 10 kg is about −100 N.</small>
        </>
      )}
    </div>
  );
}

export function AddZone({ editing, content, site, onPick }: ZonesProps) {
  const add = (role: StructureRole) => {
    const path = [role, tablesOf(content, role).length];
    if (site) editing.edit({ path, value: newZone(content, role, site) });
    onPick(path.join());
    announce(`${roleTitle(role)} added and picked`);
  };
  return (
    <div class="actions adding">
      {STRUCTURE_ROLES.map((role) => (
        <button
          key={role}
          type="button"
          aria-label={`Add ${role}`}
          title={MEANINGS[role]}
          disabled={!site || !editing.checked?.content}
          onClick={() => add(role)}
        >
          <span class={`swatch zone ${role}`} /> Add {role}
        </button>
      ))}
    </div>
  );
}

export function ZonesForm(props: ZonesProps) {
  const { editing, content, site, zones, picked, onPick } = props;
  const { checked } = editing;
  const group = useRef<HTMLFieldSetElement>(null);
  const sunOn = ({ path }: Zone) => {
    const hours = checked?.points
      .filter(({ owner }) => owner === path[1])
      .map((each) => each.hours);
    return hours?.length
      ? `, ${Number(Math.min(...hours).toFixed(2))} h of sun before building`
      : "";
  };
  const item = (zone: Zone) => {
    const selected = checked?.selections.find(({ path }) => isUnder(path, zone.path));
    const remove = () => {
      const isLastProtected = zone.role === "protect" && tablesOf(content, "protect").length === 1;
      editing.edit(
        { path: zone.path, value: null },
        ...(isLastProtected ? freeingSun(content) : []),
      );
      onPick("");
      announce(`Removed ${zone.label}`);
      focusPlace(group.current, { preventScroll: true });
    };
    return (
      <li key={zone.id} class={zone === picked ? "picked" : ""}>
        <div class="zone-heading">
          <button
            type="button"
            aria-expanded={zone === picked}
            onClick={() => onPick(zone === picked ? "" : zone.id)}
          >
            <span class={`swatch zone ${zone.role}`} />
            <bdi>{zone.label}</bdi>
            <span class="soft">
              {roleTitle(zone.role)}
              {zone.role === "protect" && sunOn(zone)}
              {selected &&
                zone.role !== "context" &&
                `, ${count(selected.count, zone.role === "support" ? "corner" : "cell")}`}
            </span>
          </button>
          <button type="button" class="quiet" aria-label={`Remove ${zone.label}`} onClick={remove}>
            ×
          </button>
        </div>
        {zone === picked && <ZoneFields {...props} zone={zone} />}
        <Findings checked={checked} about={(path) => isUnder(path, zone.path)} isUnderZone />
      </li>
    );
  };
  return (
    <fieldset ref={group}>
      <legend>{isBuilding(content) ? "Neighbours and zones" : "Supports, loads and zones"}</legend>
      {zones.length > 0 && <ul class="zones">{zones.map(item)}</ul>}
      <Findings
        checked={checked}
        about={(path) => path.length === 1 && rolesOf(content).includes(path[0] as Role)}
      />
      {site && isBuilding(content) && <PlanImport {...props} site={site} of="neighbours" />}
      <MeshImport key={isBuilding(content)} {...props} />
    </fieldset>
  );
}
