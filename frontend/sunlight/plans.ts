/** Each storey's plan as SVG paths, in which x and y are a form's x and z. */
import { bytesOf } from "../viewer/bytes";
import { X, Y, Z } from "../viewer/cells";
import type { Site } from "./site";

// The steps in x and z toward a bay's sides, in the order of the bits of its windows.
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
];

export interface Plan {
  daylit: string;
  dark: string;
  walls: string;
  windows: string;
}

/** The plans from the ground up. */
export function plansOf({ report, cells }: Site): Plan[] {
  const isDaylit = bytesOf(report.daylit);
  const windows = bytesOf(report.windows);
  const bays = cells.where(() => true);
  const isFilled = cells.occupancy(bays);
  const plans = report.storeys.map(() => ({ daylit: "", dark: "", walls: "", windows: "" }));
  for (const bay of bays) {
    const plan = plans[cells.at(bay, Y)];
    const [x, , z] = cells.centre(bay);
    const halfX = cells.half(bay, X);
    const halfZ = cells.half(bay, Z);
    const floor = `M${x - halfX} ${z - halfZ}H${x + halfX}V${z + halfZ}H${x - halfX}z`;
    plan[isDaylit[bay] ? "daylit" : "dark"] += floor;
    SIDES.forEach(([stepX, stepZ], side) => {
      if (isFilled(cells.at(bay, X) + stepX, cells.at(bay, Y), cells.at(bay, Z) + stepZ)) return;
      const along = (share: number) =>
        `${x + halfX * (stepX + share * stepZ)} ${z + halfZ * (stepZ + share * stepX)}`;
      plan.walls += `M${along(-1)}L${along(1)}`;
      if (windows[bay] & (1 << side)) plan.windows += `M${along(-0.6)}L${along(0.6)}`;
    });
  }
  return plans;
}
