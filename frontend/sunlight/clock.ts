/** The sun's time and place, in words. */
import type { Sunlight } from "../api/client";

export type Sun = Sunlight["suns"][number];

const USUAL_HOUR = 15; // Shadows are long enough to read, and fall beside the building.
const COMPASS = [
  "north",
  "north-east",
  "east",
  "south-east",
  "south",
  "south-west",
  "west",
  "north-west",
];
const DEGREES = 180 / Math.PI;

/** The position in `suns` of the one nearest to an hour that a URL gives, or to the usual one. */
export function nearestSun(suns: Sun[], text: string | null): number {
  const asked = Number.parseFloat(text ?? "");
  const hour = Number.isFinite(asked) ? asked : USUAL_HOUR;
  const gaps = suns.map((sun) => Math.abs(sun.hour - hour));
  return gaps.indexOf(Math.min(...gaps));
}

export function clockTime(hour: number): string {
  const minutes = Math.round(hour * 60);
  const parts = [Math.floor(minutes / 60), minutes % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/** How high the sun stands, and toward which point of the compass. */
export function sunPlace({ direction: [x, y, z] }: Sun, northDeg: number): string {
  const altitude = Math.round(Math.atan2(y, Math.hypot(x, z)) * DEGREES);
  if (altitude === 90) return "overhead";
  const eighths = Math.round((Math.atan2(x, -z) * DEGREES - northDeg) / 45);
  return `${altitude}° high in the ${COMPASS.at(eighths % COMPASS.length)}`;
}
