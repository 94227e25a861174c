/** A list of rooms as the rows of a table, and as the text of the setting `rooms`. */

export interface Row {
  name: string;
  area: string;
  /** Empty for a room that leads nowhere, or else "through", "hall" or both with "entrance". */
  use: string;
  window: boolean;
  /** Names, with commas between them. */
  nextTo: string;
  off: string;
  /** Words that the table has no column for. They are kept for the server to explain. */
  rest: string[];
}

export const BLANK: Row = {
  name: "",
  area: "",
  use: "",
  window: false,
  nextTo: "",
  off: "",
  rest: [],
};

function rowOf(line: string): Row {
  const [name, area = "", ...fields] = line
    .split(/[,\t]/)
    .map((field) => field.replace(/^[\s"]+|[\s"]+$/g, ""));
  const has = (word: string) => fields.some((field) => field.toLowerCase() === word);
  const after = (words: RegExp) =>
    fields.filter((field) => words.test(field)).map((field) => field.replace(words, ""));
  const [off = "", ...alsoOff] = after(/^off /i);
  const uses = ["hall", "entrance"].filter(has).join(", ");
  const known = /^(hall|entrance|through|window|next to .*|off .*|)$/i;
  return {
    name,
    area,
    use: uses || (has("through") ? "through" : ""),
    window: has("window"),
    nextTo: after(/^next to /i).join(", "),
    off,
    rest: [...fields.filter((field) => !known.test(field)), ...alsoOff.map((to) => `off ${to}`)],
  };
}

export function rowsOf(text: string): Row[] {
  const lines = text.split(/\r\n|\r|\n/).filter((line) => !line.trim().startsWith("#"));
  const rows = lines.flatMap((line) => line.split(";")).filter((line) => /[^\s,]/.test(line));
  const isHeading = ({ name, area }: Row) => /^(rooms?|name)$/i.test(name) && /^area/i.test(area);
  return rows.map(rowOf).filter((row, place) => place > 0 || !isHeading(row));
}

export function namesIn(list: string): string[] {
  return list
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
}

export function textOf(rows: Row[]): string {
  const line = ({ name, area, use, window, nextTo, off, rest }: Row) => {
    const neighbours = namesIn(nextTo).map((other) => `next to ${other}`);
    const words = [use, window && "window", ...neighbours, off && `off ${off}`, ...rest];
    const decimal = area.replace(/,(?=\d{1,2}\s*$)/, ".");
    return [name, decimal, ...words.filter(Boolean)].join(", ");
  };
  return rows.map(line).join("\n");
}

/** The rows with one renamed, and with the others' mentions of it following. */
export function renamed(rows: Row[], place: number, name: string): Row[] {
  const old = rows[place].name.trim();
  const isOnly = rows.filter((row) => row.name.trim() === old).length === 1;
  const follow = (other: string) => (old && isOnly && other === old ? name.trim() : other);
  return rows.map((row, at) => ({
    ...row,
    name: at === place ? name : row.name,
    nextTo: namesIn(row.nextTo).map(follow).filter(Boolean).join(", "),
    off: follow(row.off),
  }));
}
