import { expect, test } from "vitest";
import { count, unitFor } from "../../frontend/format";
import { type Part, partsOf } from "../../frontend/rules/layout";

function nested(part: Part): unknown {
  return "text" in part ? part.text : [part.open, ...part.parts, part.close].map(nested);
}

test("a line is nested by its brackets, and arguments stay with their symbol", () => {
  const parts = partsOf("A(n, m) -> { [ F((n + 1) * 2) ] up }(m - 1) B", 0);
  const repeat = ["{", ["[", "F((n + 1) * 2)", "]"], "up", "}(m - 1)"];
  expect(parts.map(nested)).toEqual(["A(n, m)", "->", repeat, "B"]);
});

test("brackets without a partner lose no word", () => {
  expect(partsOf("] A [ B", 0).map(nested)).toEqual(["]", "A", "[", "B"]);
});

test("one of a thing has no plural, and a symbol keeps its s", () => {
  const units = ["legs", "pieces", "inches", "flies", "cells a step", "ms", "mass", "of its cells"];
  const singulars = ["leg", "piece", "inch", "fly", "cell a step", "ms", "mass", "of its cells"];
  expect(units.map((unit) => unitFor(1, unit))).toEqual(singulars);
  expect(units.map((unit) => unitFor(1.5, unit))).toEqual(units);
  expect(count(1.001, "cell")).toBe("1 cell");
});
