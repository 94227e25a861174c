import { expect, test } from "vitest";
import { crowdRestMs, setCrowd, staggerMs, watcherWaitMs } from "../../frontend/api/crowd";

const waits = () => [crowdRestMs(), staggerMs(), watcherWaitMs()];

test("neither a class nor a hall's host holds back", () => {
  setCrowd(40, false);
  expect(waits()).toEqual([0, 0, 0]);
  setCrowd(1000, true);
  expect(waits()).toEqual([0, 0, 0]);
});

test.each([41, 300, 1000])("%i pages together ask 40 times a second", (present) => {
  setCrowd(present, false);
  expect((1000 * present) / crowdRestMs()).toBe(40);
  expect(staggerMs()).toBeLessThan(crowdRestMs());
  expect(watcherWaitMs()).toBeGreaterThan(0);
});
