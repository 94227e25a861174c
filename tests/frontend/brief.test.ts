import { expect, test } from "vitest";
import { newNeighbour } from "../../frontend/brief/building/newZones";
import { resizing, zonesOf } from "../../frontend/brief/zones";

const box = (low: number[], high: number[]) => ({ box: [low, high] });

test("a longer site stretches a long box, and slides one at its far end", () => {
  const content = { avoid: [box([5, 0, 0], [180, 5, 5]), box([170, 0, 0], [180, 5, 5])] };
  const [, long, far] = resizing(content, [180, 10, 90], [200, 10, 90]);
  expect(long.value).toEqual(box([5, 0, 0], [200, 5, 5]).box);
  expect(far.value).toEqual(box([190, 0, 0], [200, 5, 5]).box);
});

test("a new neighbour takes a side that is free", () => {
  const site = { size: [60, 48, 36], cell: [3, 3, 3], unit: "m" };
  const zones = zonesOf({ kind: "building", protect: [box([0, 55, 0], [20, 65, 0])] });
  expect(newNeighbour(site, zones)).toEqual(box([72, 0, 0], [84, 48, 15]));
});
