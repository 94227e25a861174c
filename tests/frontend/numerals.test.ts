import { expect, test } from "vitest";
import { integerOrText, splitValues, typedNumber } from "../../frontend/numerals";

test("a typed number is read with either decimal mark", () => {
  const typed = ["2,5", " −2.5", "1e3", "1 000", "3.175", "0,125"];
  expect(typed.map(typedNumber)).toEqual([2.5, -2.5, 1000, 1000, 3.175, 0.125]);
});

test("a number in doubt is refused with both of its readings", () => {
  expect(() => typedNumber("2.000")).toThrow("write 2 or 2000");
  expect(() => typedNumber("1,250")).toThrow("write 1.25 or 1250");
  for (const text of ["", "0x10", "1e999"]) expect(() => typedNumber(text)).toThrow("not a plain");
});

test("what is no whole number goes to the server as typed", () => {
  expect(["1e3", "7", "1.000", "2.5"].map(integerOrText)).toEqual([1000, 7, "1.000", "2.5"]);
});

test("a list is split at commas, or at semicolons between numbers", () => {
  expect(splitValues("1, 2,")).toEqual(["1", "2"]);
  expect(splitValues("0,1; 0,5")).toEqual(["0,1", "0,5"]);
  expect(["500,1,000", "1,5, 2,5"].map(splitValues)).toEqual([null, null]);
});
