/** Placing the picked zone by keyboard, in the site's view or its plan. */
import { announce } from "../controls/Announcer";
import { number } from "../format";
import { AXES, type Site } from "./content";
import type { Zone } from "./zones";

/** The steps along x, y and z that each key stands for. */
export const DIRECTIONS: Record<string, number[] | undefined> = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowDown: [0, -1, 0],
  ArrowUp: [0, 1, 0],
  PageDown: [0, 0, -1],
  PageUp: [0, 0, 1],
};

export const NUDGING_KEYS =
  "Shift with an arrow, Page Up or Page Down moves the picked zone; Enter goes to its numbers";

/** A place in words, such as "x 20, y 40 mm". */
export function placeText(place: number[], { unit }: Site): string {
  return `${place.map((at, axis) => `${AXES[axis]} ${number(at)}`).join(", ")} ${unit}`;
}

/** Act on a key for the picked zone. `move` shifts it by some lengths, and returns its low corner. */
export function nudge(
  event: KeyboardEvent,
  zone: Zone | undefined,
  site: Site,
  move: (zone: Zone, by: number[]) => number[],
): void {
  const direction = event.shiftKey && DIRECTIONS[event.key];
  if (!zone?.bounds || event.target !== event.currentTarget) return;
  if (direction) {
    const by = direction.map((steps, axis) => steps * site.cell[axis]);
    announce(`${zone.label} from ${placeText(move(zone, by), site)}`);
  } else if (event.key === "Enter") {
    document.querySelector<HTMLElement>(".zones .picked input")?.focus();
  } else {
    return;
  }
  event.preventDefault();
  event.stopImmediatePropagation(); // Or the view would turn.
}
