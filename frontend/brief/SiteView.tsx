/** The site in 3D, drawn as SVG: it turns like any view, and its zones are dragged and sized. */
import { useSignal } from "@preact/signals";
import { useEffect, useRef, useState } from "preact/hooks";
import { listenForOrbit } from "../viewer/gestures";
import type { Orbit } from "../viewer/orbit";
import { isUnder, mirrorOf, type Site, type Table } from "./content";
import { NUDGING_KEYS, nudge } from "./nudging";
import { Projection } from "./projection";
import { SiteFrame } from "./SiteFrame";
import type { Editing } from "./useBrief";
import { ForceArrow, type Grip, Handles, tipOf, ZoneFigure } from "./ZoneFigure";
import { type Bounds, bulk, fitting, shifted, stretched, type Zone } from "./zones";

const FIRST_ORBIT: Orbit = { azimuth: 32, elevation: 22, zoom: 1 };
const LABEL_PIXELS = { width: 44, height: 14 };

interface Props {
  editing: Editing;
  content: Table;
  site: Site;
  zones: Zone[];
  picked: Zone | undefined;
  onPick(id: string): void;
}

export function SiteView({ editing, content, site, zones, picked, onPick }: Props) {
  const stage = useRef<HTMLDivElement>(null);
  const orbit = useSignal<Orbit | null>(null);
  const [frame, setFrame] = useState({ width: 0, height: 0 });
  const [dragged, setDragged] = useState<{ id: string; bounds: Bounds } | null>(null);
  const view = new Projection(site.size, orbit.value ?? FIRST_ORBIT, frame);

  useEffect(() => {
    const element = stage.current as HTMLElement;
    const sizes = new ResizeObserver(() =>
      setFrame({ width: element.clientWidth, height: element.clientHeight }),
    );
    sizes.observe(element);
    const stopTurning = listenForOrbit(element, orbit, FIRST_ORBIT);
    return () => {
      sizes.disconnect();
      stopTurning();
    };
  }, []);

  function drag(zone: Zone, press: PointerEvent, { axis, end }: Grip) {
    if (!press.isPrimary || press.button !== 0 || !editing.checked?.content) return;
    press.stopPropagation(); // Or the view would turn.
    onPick(zone.id);
    const boundsAt = ({ clientX, clientY }: PointerEvent) => {
      const pixels = [clientX - press.clientX, clientY - press.clientY];
      if (end === undefined) return shifted(zone.bounds as Bounds, view.across(axis, pixels), site);
      return stretched(zone, axis, end, view.along(axis, pixels), site);
    };
    const listening = new AbortController();
    const follow = (event: PointerEvent) => {
      if (event.pointerId !== press.pointerId) return;
      const bounds = boundsAt(event);
      if (event.type === "pointermove") return setDragged({ id: zone.id, bounds });
      listening.abort();
      setDragged(null);
      const hasMoved = String(bounds) !== String(zone.bounds);
      if (event.type === "pointerup" && hasMoved) editing.edit(...fitting(zone, bounds));
    };
    for (const name of ["pointermove", "pointerup", "pointercancel"] as const) {
      addEventListener(name, follow, { signal: listening.signal });
    }
  }

  function move(zone: Zone, by: number[]): number[] {
    const bounds = shifted(zone.bounds as Bounds, by, site);
    if (String(bounds) !== String(zone.bounds)) editing.edit(...fitting(zone, bounds));
    return bounds[0];
  }

  const { checked, isChecked } = editing;
  const shared = (zone: Zone) => ({
    zone,
    view,
    bounds: (dragged?.id === zone.id ? dragged.bounds : zone.bounds) as Bounds,
    onGrip: (event: PointerEvent, grip: Grip) => drag(zone, event, grip),
  });
  const cellsOf = (zone: Zone) => {
    if (!isChecked || !checked?.grid || zone.role === "support" || dragged?.id === zone.id) return;
    const runs = checked.selections.find(({ path }) => isUnder(path, zone.path))?.runs;
    return runs && { runs, shape: checked.grid.shape };
  };
  const stateOf = (zone: Zone) => {
    const isWrong = checked?.mistakes.some(({ path }) => isUnder(path, zone.path));
    return `${zone === picked ? "picked" : ""} ${isWrong ? "wrong" : ""}`;
  };
  // Small zones lie over large ones, and the picked one over all, so that each can be reached.
  const drawn = zones
    .filter((zone) => zone.bounds)
    .toSorted((one, other) => +(one === picked) - +(other === picked) || bulk(other) - bulk(one));
  const loads = drawn.filter((zone) => zone.role === "load");
  // Of labels that would lie on each other, only the last is written.
  const isNamed = (load: Zone) => {
    const [x, y] = view.point(tipOf(load.bounds as Bounds));
    return loads.slice(loads.indexOf(load) + 1).every(({ bounds }) => {
      const [otherX, otherY] = view.point(tipOf(bounds as Bounds));
      return (
        Math.abs(otherX - x) > LABEL_PIXELS.width || Math.abs(otherY - y) > LABEL_PIXELS.height
      );
    });
  };

  return (
    <div
      ref={stage}
      class="stage site-view"
      role="application"
      aria-label="The site. Arrow keys turn it; + and − zoom; 0 resets"
      aria-description={NUDGING_KEYS}
      onKeyDownCapture={(event) => nudge(event, checked?.content ? picked : undefined, site, move)}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard turns it.
      tabIndex={0}
    >
      {frame.width > 0 && (
        <svg role="img" aria-label="The site with its supports, loads and zones">
          <SiteFrame
            site={site}
            view={view}
            mirror={mirrorOf(content)}
            isGrounded={content.free_standing === true}
          />
          {drawn.map((zone) => (
            <ZoneFigure
              key={zone.id}
              {...shared(zone)}
              site={site}
              cells={cellsOf(zone)}
              state={stateOf(zone)}
            />
          ))}
          {loads.map((zone) => (
            <ForceArrow key={zone.id} {...shared(zone)} isNamed={isNamed(zone)} />
          ))}
          {picked?.bounds && <Handles {...shared(picked)} />}
        </svg>
      )}
      <p class="keys">{picked ? NUDGING_KEYS : "Arrows turn the view; + and − zoom; 0 resets"}</p>
    </div>
  );
}
