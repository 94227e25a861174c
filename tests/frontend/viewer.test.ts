import { Vector3 } from "three";
import { expect, test, vi } from "vitest";
import { Cells, decode } from "../../frontend/viewer/cells";
import { CLAY, colouring } from "../../frontend/viewer/colours";
import { cubeGeometry } from "../../frontend/viewer/cubes";
import { guideLines } from "../../frontend/viewer/guides";
import { Model } from "../../frontend/viewer/model";

vi.stubGlobal("location", { href: "http://localhost/" });
vi.stubGlobal("devicePixelRatio", 1);
const { orbitText, readOrbit } = await import("../../frontend/viewer/orbit");

function cellsAt(places, lattice = "cubic") {
  return new Cells(
    lattice,
    places.flatMap(([x, y, z, rule = 0]) => [x, y, z, 0, 0, rule]),
  );
}

const range = [0, 1, 2];
const block = range.flatMap((x) => range.flatMap((y) => range.map((z) => [x, y, z])));

function triangles(cells) {
  const geometry = cubeGeometry(
    cells,
    cells.where(() => true),
    () => CLAY,
  );
  const corner = (at) =>
    new Vector3().fromBufferAttribute(geometry.attributes.position, geometry.index.getX(at));
  return Array.from({ length: geometry.index.count / 3 }, (_, i) =>
    range.map((j) => corner(3 * i + j)),
  );
}

test("a solid block shows only its 54 outer faces, all facing out", () => {
  const drawn = triangles(cellsAt(block));
  expect(drawn).toHaveLength(2 * 54);
  const volume = drawn.reduce((sum, [a, b, c]) => sum + a.dot(b.cross(c)) / 6, 0);
  expect(volume).toBeCloseTo(27);
});

test("cells are read at each width, with their signs", () => {
  for (const [width, Table, far] of [
    [1, Int8Array, -127],
    [2, Int16Array, -30_000],
    [4, Int32Array, -1_000_000],
  ]) {
    const bytes = Buffer.from(Table.from([0, 0, 0, 0, 0, 0, far, 2, 3, 0, 0, 0]).buffer);
    const cells = decode({ lattice: "cubic", width, cells: bytes.toString("base64") });
    expect([cells.low, cells.high]).toEqual([
      [far, 0, 0],
      [0, 2, 3],
    ]);
  }
});

test("neighbouring balls touch", () => {
  const around = {
    hex: [
      [1, 0, 0],
      [0, 1, 0],
      [-1, 1, 0],
    ],
    isospatial: [
      [1, 1, 0],
      [0, -1, 1],
    ],
  };
  for (const [lattice, places] of Object.entries(around)) {
    const cells = cellsAt(places, lattice);
    for (const cell of places.keys()) {
      expect(Math.hypot(...cells.centre(cell))).toBeCloseTo(2 * cells.radius);
    }
  }
});

test("the whole form is in view from any side, in wide and tall views", () => {
  const cells = cellsAt([
    [0, 0, 0],
    [39, 9, -20],
    [39, 0, 0],
    [0, 9, -20],
  ]);
  const model = new Model(cells, { colourOf: () => CLAY });
  for (const [azimuth, elevation, aspect] of [
    [0, 0, 0.5],
    [32, 17, 2],
    [200, -60, 1],
    [90, 90, 3],
  ]) {
    const camera = model.camera({ azimuth, elevation, zoom: 1 }, aspect);
    camera.updateMatrixWorld();
    const seen = triangles(cells).flatMap((corners) => corners.map((p) => p.project(camera)));
    const reach = Math.max(...seen.flatMap((point) => point.toArray().map(Math.abs)));
    expect(reach).toBeLessThan(1);
    expect(reach).toBeGreaterThan(0.5);
  }
});

test("the rules that placed most cells get colours of their own", () => {
  const places = Array.from({ length: 10 }, (_, rule) => Array(rule + 1).fill([0, 0, 0, rule]));
  const cells = cellsAt(places.flat());
  const { legend } = colouring("rule", cells, cells, [..."abcdefghij"]);
  expect(legend.map(({ label }) => label)).toEqual([..."jihgfed", "other rules"]);
  expect(new Set(legend.map(({ colour }) => `${colour}`)).size).toBe(8);
});

test("a view survives the URL, and a damaged one is ignored or reined in", () => {
  const orbit = { azimuth: 310, elevation: -12, zoom: 1.44 };
  expect(readOrbit(orbitText(orbit))).toEqual(orbit);
  expect(readOrbit("1_x_2")).toBeNull();
  expect(readOrbit("-10_400_0")).toEqual({ azimuth: 350, elevation: 90, zoom: 0.5 });
});

test("a guide's segment is one quad, each of whose corners knows the other end", () => {
  const segments = new Float32Array([0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  const lines = guideLines({ label: "", colour: "#ff800033", width: 1, framed: false, segments });
  const { position, otherEnd } = lines.geometry.attributes;
  expect(lines.geometry.index.count).toBe(2 * 6);
  expect([...position.array.slice(12)]).toEqual([4, 5, 6, 4, 5, 6, 7, 8, 9, 7, 8, 9]);
  expect([...otherEnd.array.slice(12)]).toEqual([7, 8, 9, 7, 8, 9, 4, 5, 6, 4, 5, 6]);
  expect(lines.material.uniforms.colour.value.toArray()).toEqual([1, 128 / 255, 0, 0.2]);
});

test("disposing of a model frees no material, whose shader would have to be compiled again", () => {
  const model = new Model(cellsAt(block), { colourOf: () => CLAY });
  const freed = vi.fn();
  expect(model.scene.children).toHaveLength(2);
  for (const { material } of model.scene.children) material.addEventListener("dispose", freed);
  model.dispose();
  expect(freed).not.toHaveBeenCalled();
});
