import { expect, test } from "vitest";
import { layOut } from "../../frontend/design/familyLayout";

test("ancestors stand to the right of all their children, and clear of lines that pass", () => {
  // Design 2 is both a parent and a grandparent of design 0.
  const parents = [[1, 2], [2, 3], [], []];
  const { places, columns, rows } = layOut(parents.map((own, id) => ({ id, parents: own })));
  expect(places.map(({ column }) => column)).toEqual([0, 1, 2, 2]);
  expect(places.map(({ row }) => row)).toEqual([0, 1, 0, 1]);
  expect([columns, rows]).toEqual([3, 2]);
});
