/** Ranges of measures that filter the tiles. The address holds them. */
import { query, setQuery } from "../../address";

export type Range = [number, number];
export type Brush = Record<string, Range>;

export function parseBrush(text: string): Brush {
  const entries = text
    .split(",")
    .map((entry) => entry.trim().split(/:|\.\./))
    .filter((parts) => parts.length === 3 && parts.every(Boolean) && /^\w+$/.test(parts[0]))
    .map(([name, low, high]) => [name, [Number(low), Number(high)]] as const)
    .filter(([, [low, high]]) => Number.isFinite(high - low) && low <= high);
  return Object.fromEntries(entries.map(([name, [low, high]]) => [name, [low, high]]));
}

export function brushText(brush: Brush): string {
  return Object.entries(brush)
    .map(([name, [low, high]]) => `${name}:${low}..${high}`)
    .join();
}

export function readBrush(): Brush {
  return parseBrush(query("within") ?? "");
}

/** A range of null takes a measure out of the brush. */
export function changeBrush(changes: Record<string, Range | null>): void {
  const kept = Object.entries({ ...readBrush(), ...changes }).filter(([, range]) => range);
  setQuery({ within: brushText(Object.fromEntries(kept) as Brush) || null, design: null });
}

/** Places a measure's values between 0 and 1, with a little margin at both ends. */
export class Scale {
  readonly low: number;
  readonly high: number;
  private readonly start: number;
  private readonly length: number;

  constructor(values: number[]) {
    this.low = values.reduce((least, value) => Math.min(least, value), values[0] ?? 0);
    this.high = values.reduce((most, value) => Math.max(most, value), this.low);
    const margin = (this.high - this.low || Math.abs(this.low) || 1) / 25;
    this.start = this.low - margin;
    this.length = this.high - this.low + 2 * margin;
  }

  place(value: number): number {
    return Math.min(Math.max((value - this.start) / this.length, 0), 1);
  }

  /** The values between two places, rounded outward to about a five-hundredth of the scale. */
  between(one: number, other: number): Range {
    const step = 10 ** Math.floor(Math.log10(this.length / 200));
    const steps = (place: number) => (this.start + place * this.length) / step;
    const ends = [Math.floor(steps(Math.min(one, other))), Math.ceil(steps(Math.max(one, other)))];
    return ends.map((end) => Number((end * step).toPrecision(12))) as Range;
  }
}
