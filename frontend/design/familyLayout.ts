export interface Place {
  column: number;
  row: number;
}

/**
 * Place a family tree on a grid. Children must come before their parents in `designs`.
 *
 * Each design stands one column past the furthest of its children, in the highest
 * free row. A line that crosses columns keeps its row free.
 */
export function layOut(designs: { id: number; parents: number[] }[]) {
  const places: Place[] = designs.map(() => ({ column: 0, row: 0 }));
  for (const { id, parents } of designs) {
    for (const parent of parents) {
      places[parent].column = Math.max(places[parent].column, places[id].column + 1);
    }
  }
  const taken = new Set<string>();
  const byColumn = designs.toSorted(
    (one, other) => places[one.id].column - places[other.id].column,
  );
  for (const { id, parents } of byColumn) {
    const place = places[id];
    const last = Math.max(place.column, ...parents.map((parent) => places[parent].column - 1));
    const needed = Array.from({ length: last - place.column + 1 }, (_, i) => place.column + i);
    while (needed.some((column) => taken.has(`${column} ${place.row}`))) place.row++;
    for (const column of needed) taken.add(`${column} ${place.row}`);
  }
  const count = (key: keyof Place) => Math.max(...places.map((place) => place[key])) + 1;
  return { places, columns: count("column"), rows: count("row") };
}
