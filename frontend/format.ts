/** Numbers and dates as people read them. The interface is English, so its digits are too. */

const LOCALE = "en-GB";

/** Write a number for reading: the larger it is, the fewer its decimals. */
export function number(value: number | null): string {
  if (value === null) return "none";
  const size = Math.abs(value);
  const precision =
    size >= 1 ? { maximumFractionDigits: size >= 1000 ? 0 : 2 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString(LOCALE, precision);
}

export function compact(value: number | null): string {
  if (value === null || Math.abs(value) < 10_000) return number(value);
  return value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });
}

/** Write a share as a percentage, rounded down so that only the optimum itself shows as 100%. */
export function percent(share: number): string {
  return `${Math.floor(share * 1000 + 1e-9) / 10}%`;
}

export function count(value: number, thing: string): string {
  return `${number(value)} ${thing}${number(value) === "1" ? "" : "s"}`;
}

/** A unit as it is written after a value: "legs" after 4, and "leg" after 1. */
export function unitFor(value: number | null, unit: string): string {
  if (number(value) !== "1") return unit;
  // Short words are symbols, such as ms, and those in -ss, -us or -is are no plurals.
  return unit.replace(/^[a-z]{2,}[^\Wsui]s\b/, (plural) =>
    plural.replace(/(?<=.{2})ies$/, "ys").replace(/(?<=ch|sh|ss|x)es$|s$/, ""),
  );
}

export function withUnit(value: number | null, unit: string): string {
  return `${number(value)} ${unitFor(value, unit)}`.trim();
}

export function date(iso: string): string {
  return new Date(iso).toLocaleString(LOCALE, { dateStyle: "medium", timeStyle: "short" });
}

/** Split a message into its first line, which stands by itself, and any details below it. */
export function headline(message: string): { first: string; details: string } {
  const [first, ...rest] = message.split("\n");
  return { first, details: rest.join("\n").trim() };
}

const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** Let someone's text keep its own direction within a string of ours. In markup, use `<bdi>`. */
export function isolated(text: string): string {
  return RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const ORIGINS: Record<string, string> = {
  random: "Made at random",
  given: "The rules that the run started from",
  copy: "Passed on unchanged",
};

/** How a design came about. */
export function operatorName(operator: string): string {
  const kind = operator.startsWith("cross_") ? "Crossover" : "Mutation";
  return ORIGINS[operator] ?? `${kind}: ${operator.replace(/^cross_/, "").replaceAll("_", " ")}`;
}
