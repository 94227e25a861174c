/** A building's plan, with the buttons that draw on it and add to it. */
import { useEffect, useState } from "preact/hooks";
import { announce } from "../../controls/Announcer";
import type { Table } from "../content";
import type { ZonesProps } from "../ZonesForm";
import { type Role, roleTitle, tablesOf } from "../zones";
import { NEIGHBOUR_HEIGHT_M, newGarden, newInside, newNeighbour, newWindows } from "./newZones";
import { PlanView } from "./PlanView";
import { type Corners, inUnit, limitingSun, outlining } from "./plan";

interface Sketch {
  of: "site" | "neighbour";
  corners: Corners;
}

export function PlanPanel(props: ZonesProps) {
  const { editing, content, site, zones, picked, onPick } = props;
  const [sketch, setSketch] = useState<Sketch | null>(null);

  function add(role: Role, value: Table) {
    const path = [role, tablesOf(content, role).length];
    editing.edit({ path, value }, ...(role === "protect" ? limitingSun(content) : []));
    onPick(path.join());
    announce(`${roleTitle(role)} added and picked`);
  }

  function close() {
    if (!site || !sketch || sketch.corners.length < 3) return;
    const heights = [0, inUnit(NEIGHBOUR_HEIGHT_M, site)];
    if (sketch.of === "site") editing.edit(...outlining(content, site, sketch.corners));
    else add("context", { polygon: sketch.corners, heights });
    setSketch(null);
  }

  useEffect(() => {
    if (!sketch) return;
    const press = (event: KeyboardEvent) => {
      if ((event.target as Element).closest("input, .cm-editor")) return;
      if (event.key === "Escape") setSketch(null);
      if (event.key === "Backspace") setSketch({ ...sketch, corners: sketch.corners.slice(0, -1) });
    };
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  }, [sketch]);

  if (!site) {
    return (
      <>
        <div />
        <div class="stage site-view">
          <p class="placeholder">The site shows once it has a size and a cell.</p>
        </div>
      </>
    );
  }

  const tool = (title: string, swatch: string, onClick: () => void) => (
    <button type="button" disabled={!editing.checked?.content || sketch !== null} onClick={onClick}>
      <span class={`swatch zone ${swatch}`} /> {title}
    </button>
  );
  return (
    <>
      <div class="actions adding plan-tools">
        {tool("Draw the site", "plot", () => setSketch({ of: "site", corners: [] }))}
        {tool("Add neighbour", "context", () => add("context", newNeighbour(site, zones)))}
        {tool("Draw neighbour", "context", () => setSketch({ of: "neighbour", corners: [] }))}
        {tool("Protect windows", "protect", () => add("protect", newWindows(site, zones, picked)))}
        {tool("Protect garden", "protect", () => add("protect", newGarden(site)))}
        {tool("Keep", "keep", () => add("keep", newInside(site, "keep")))}
        {tool("Avoid", "avoid", () => add("avoid", newInside(site, "avoid")))}
      </div>
      <PlanView
        {...props}
        site={site}
        sketch={sketch?.corners ?? null}
        onSketch={(corners) => setSketch(sketch && { ...sketch, corners })}
        onClose={close}
      />
      <div class="plan-hint">
        <p class="soft">
          {sketch
            ? `Click each corner of the ${sketch.of}, and then the first again. Backspace takes one back.`
            : "Green bays may be built on. Drag a corner, a zone or the north arrow; a double click removes a corner."}
        </p>
        {sketch && (
          <div class="actions">
            <button type="button" onClick={() => setSketch(null)}>
              Cancel
            </button>
            <button type="button" disabled={sketch.corners.length < 3} onClick={close}>
              Finish
            </button>
          </div>
        )}
      </div>
    </>
  );
}
