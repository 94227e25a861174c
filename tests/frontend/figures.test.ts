import { Triangle, Vector3 } from "three";
import { expect, test } from "vitest";
import { Figure } from "../../frontend/viewer/figures/figure";
import { Framing } from "../../frontend/viewer/figures/framing";
import { trianglesOf } from "../../frontend/viewer/figures/leaves";

const packed = (array) => Buffer.from(array.buffer).toString("base64");

function figureOf(ends, unit) {
  const count = ends.length / 6;
  return new Figure({
    origin: [0, 0, 0],
    unit,
    ends: packed(new Uint16Array(ends)),
    thickest: 0,
    radii: packed(new Uint8Array(2 * count)),
    corners: "",
    width: 1,
    corner_counts: "",
    tags: packed(new Int8Array(3 * count)),
  });
}

test("the triangles of a tilted, concave leaf cover just its own area", () => {
  const arrow = [0, 2, 4, 2].map((x, at) =>
    new Vector3(x, [0, 4, 0, 2][at], 0).applyAxisAngle(new Vector3(0.6, 0, 0.8), 1.2),
  );
  const areas = trianglesOf(arrow).map((each) =>
    new Triangle(...each.map((at) => arrow[at])).getArea(),
  );
  expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(4);
});

test.each([1e-4, 1, 1e4])("a figure in units of %d fills the view from every side", (unit) => {
  const figure = figureOf([5, 0, 5, 5, 20, 5, 5, 20, 5, 0, 30, 9, 5, 20, 5, 10, 28, 0], unit);
  for (const azimuth of [0, 70, 200]) {
    const camera = new Framing([figure], false).camera({ azimuth, elevation: 17, zoom: 1 }, 1);
    camera.updateMatrixWorld();
    const seen = [];
    figure.forEachPoint((x, y, z) => seen.push(new Vector3(x, y, z).project(camera)));
    const heights = seen.map(({ y }) => y);
    expect(Math.max(...seen.flatMap((point) => point.toArray()).map(Math.abs))).toBeLessThan(1);
    expect(Math.max(...heights) - Math.min(...heights)).toBeGreaterThan(1.6);
  }
});
