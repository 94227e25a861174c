import { expect, test } from "vitest";
import { tally, winners } from "../../frontend/breeding/tally";
import { descent } from "../../frontend/presenter/descent";
import { nextFrame } from "../../frontend/presenter/pace";

/** A round in which each listed design got one person's vote. */
function round(generation, votes, ancestors = null) {
  return { generation, ancestors, picks: votes.map((index) => ({ designs: [index] })) };
}

test("designs with equally many votes win together, the lower index first", () => {
  const votes = tally(round(0, [7, 2, 7, 5, 2]).picks);
  expect([...votes.keys()]).toEqual([2, 7, 5]);
  expect(winners(votes)).toEqual([2, 7]);
});

test("a lineage keeps each winner, and prefers the last winner's ancestors to runners-up", () => {
  const [first, last] = descent([
    round(0, [1, 1, 1, 2, 2, 3, 3, 8]),
    round(1, [4, 4, 6], { 4: [8], 6: [1, 3] }),
  ]);
  expect(first.entries.map(({ index, isOnLine }) => [index, isOnLine])).toEqual([
    [1, false],
    [2, false],
    [8, true],
  ]);
  expect(last.entries.map(({ parentRows }) => parentRows)).toEqual([[2], [0]]);
});

test("a descent that was not traced draws no line", () => {
  const [first, last] = descent([round(0, [1]), round(900, [1])]);
  expect([first.entries[0].isOnLine, last.entries[0].parentRows]).toEqual([false, []]);
});

test("slow drawing gets fewer frames, and the designs do not jump", () => {
  expect(1000 / nextFrame(1).waitMs).toBeCloseTo(30);
  for (const paintMs of [10, 100, 1000]) {
    const { waitMs, degrees } = nextFrame(paintMs);
    expect(paintMs / waitMs).toBeLessThan(0.2);
    expect(degrees).toBeLessThanOrEqual(3);
  }
});
