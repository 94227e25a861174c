import type { Grown } from "../api/client";
import { count } from "../format";
import type { Cells } from "./cells";

/** One line of what growth did. */
export function GrowthFacts({ grown, cells }: { grown: Grown; cells: Cells }) {
  const { figure } = cells;
  if (figure) {
    const facts = [
      count(figure.segmentCount, "segment"),
      figure.polygonCount > 0 && count(figure.polygonCount, "polygon"),
      cells.count > 0 && count(cells.count, "cell"),
      count(grown.rewrites, "rewrite"),
    ];
    return <p class="soft facts">{facts.filter(Boolean).join(" · ")}</p>;
  }
  const size = cells.size.slice(0, cells.planar ? 2 : 3).join(" × ");
  if (cells.faces) return <p class="soft facts">{count(cells.count, "cell")}</p>;
  const facts = [
    `${count(cells.count, "cell")} in ${size}`,
    grown.commands > 0 && count(grown.commands, "command"),
    grown.rewrites > 0 && count(grown.rewrites, "rewrite"),
  ];
  return <p class="soft facts">{facts.filter(Boolean).join(" · ")}</p>;
}

export function Notes({ notes }: { notes: string[] }) {
  return (
    <>
      {notes.map((note) => (
        <p key={note} class="note">
          {note}
        </p>
      ))}
    </>
  );
}
