import { Vector3 } from "three";
import { expect, test, vi } from "vitest";
import type { Compared } from "../../frontend/compare/columns";
import { bestIn, rowsOf } from "../../frontend/compare/rows";
import { extentOf, lookThrough, peersOf, windowOf } from "../../frontend/compare/scales";
import { cameraFor } from "../../frontend/viewer/camera";
import { Cells } from "../../frontend/viewer/cells";

vi.mock("../../frontend/address", () => ({}));

function column(height: number): Cells {
  const rows = Array.from({ length: height }, (_, y) => [0, y, 0, 0, 0, 0]);
  return new Cells("cubic", rows.flat());
}

test("two metres are as tall in cells of 50 mm as in cells of 1 m, from one ground line", () => {
  const designs = [column(40), column(2), column(900)];
  const extents = [0.05, 1, null].map((unitM, place) => extentOf(designs[place], unitM));
  const orbit = { azimuth: 40, elevation: 25, zoom: 1 };
  const [fine, coarse] = [0, 1].map((place) => {
    const frame = designs[place].frame();
    const extent = extents[place];
    const camera = cameraFor(frame, orbit, 1.5);
    lookThrough(camera, extent, windowOf(extent, peersOf(extent, extents), orbit, 1.5));
    camera.updateMatrixWorld();
    return [frame.low[1], frame.high[1]].map((y) => new Vector3(0, y, 0).project(camera).y);
  });
  expect(fine[0]).toBeCloseTo(coarse[0]);
  expect(fine[1]).toBeCloseTo(coarse[1]);
  expect(fine[1] - fine[0]).toBeGreaterThan(1); // The tall one has no true size, and no say.
});

function measured(runUrl: string, values: Record<string, [number, string]>): Compared {
  const entries = Object.entries(values);
  const measures = entries.map(([name, [, unit]]) => ({
    name,
    label: name,
    unit,
    better: "lower",
  }));
  const design = {
    fitness: values.mass[0],
    faults: [],
    measures: Object.fromEntries(entries.map(([name, [value]]) => [name, value])),
  };
  return { runUrl, headline: null, preset: { measures }, design } as unknown as Compared;
}

test("measures share a row by name and unit, and only unequal ones have a best", () => {
  const rows = rowsOf([
    measured("a", { sag: [2, "mm"], mass: [5, "kg"], legs: [4, ""] }),
    undefined,
    measured("b", { sag: [1, "m"], mass: [3, "kg"], legs: [4, ""] }),
  ]);
  expect(rows.map((row) => [row.measure.name, bestIn(row).indexOf(true)])).toEqual([
    ["fitness", -1],
    ["mass", 2],
    ["legs", -1],
    ["sag", -1],
    ["sag", -1],
  ]);
});
