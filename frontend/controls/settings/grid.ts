/** A drawing on a grid, as text: rows of # and dots from the top down, with slashes between. */

export type Spot = [column: number, row: number];

export function rowsOf(text: string): string[] {
  return text
    .replaceAll("1", "#")
    .replaceAll("0", ".")
    .split(/[/\s]+/)
    .filter(Boolean);
}

/** Paint with a square brush all the way between two spots, so a quick stroke leaves no gaps. */
export function stroked(rows: string[], from: Spot, to: Spot, brush: number, mark: string): string {
  const cells = rows.map((row) => [...row]);
  const steps = Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1]), 1);
  for (let step = 0; step <= steps; step++) {
    const [left, top] = from.map(
      (start, axis) => Math.round(start + ((to[axis] - start) * step) / steps) - (brush >> 1),
    );
    for (const row of cells.slice(Math.max(top, 0), Math.max(top + brush, 0))) {
      row.fill(mark, Math.max(left, 0), Math.max(left + brush, 0));
    }
  }
  return cells.map((row) => row.join("")).join("/");
}
