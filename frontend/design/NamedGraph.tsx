/** The justified graph of a plan whose rooms have names. The outside is at the bottom. */
import type { FormData, Graph } from "../api/client";
import { count } from "../format";
import { WIDTH } from "./graphLayout";

const LEVEL = 62;
const RADIUS = 8;
const MOST_LEVEL_NAMES = 3; // In a row with more rooms, names slant.
const LONGEST_NAME = 16;

export function NamedGraph({ graph, swatches }: { graph: Graph; swatches: FormData["swatches"] }) {
  const { nodes, links } = graph;
  const deepest = Math.max(...nodes.map(({ depth }) => depth ?? 0));
  const levels = nodes.map(({ depth }) => depth ?? deepest + 1);
  const top = Math.max(...levels);
  const height = (top + 1) * LEVEL + 2 * RADIUS;
  const xs = nodes.map(() => 0);
  const below = (node: number) =>
    Math.max(0, ...links.filter((link) => link.includes(node)).flatMap((l) => l.map((n) => xs[n])));
  const rows = Array.from({ length: top + 1 }, (_, level) => {
    const row = [...nodes.keys()].filter((node) => levels[node] === level);
    row.sort((one, other) => below(one) - below(other));
    for (const [place, node] of row.entries()) {
      xs[node] = ((WIDTH - 50) * (place + 0.5)) / row.length;
    }
    return row;
  });
  const y = (node: number) => height - 2 * RADIUS - levels[node] * LEVEL;
  const path = links.map(([one, other]) => {
    const bow = levels[one] === levels[other] ? 26 : 0;
    const middle = `${(xs[one] + xs[other]) / 2} ${(y(one) + y(other)) / 2 + bow}`;
    return `M${xs[one]} ${y(one)}Q${middle} ${xs[other]} ${y(other)}`;
  });
  const said = nodes.map(
    ({ label, depth }) =>
      `${label}: ${depth === null ? "no way in" : `${count(depth, "door")} deep`}`,
  );
  return (
    <section class="section named-graph" aria-label="Justified graph">
      <h2>Justified graph</h2>
      <p class="soft">Each row of rooms lies one door further from the outside.</p>
      <svg viewBox={`0 0 ${WIDTH} ${height}`} role="img" aria-label={said.slice(1).join("; ")}>
        <path d={path.join("")} />
        {nodes.map(({ label, swatch }, node) => (
          <g key={node} transform={`translate(${xs[node]} ${y(node)})`}>
            <title>{said[node]}</title>
            <circle r={RADIUS} fill={swatch === null ? "#fff" : swatches[swatch].colour} />
            <text
              x={RADIUS + 3}
              y={4}
              transform={rows[levels[node]].length > MOST_LEVEL_NAMES ? "rotate(-40)" : undefined}
            >
              {label.length > LONGEST_NAME ? `${label.slice(0, LONGEST_NAME - 1)}…` : label}
            </text>
          </g>
        ))}
      </svg>
    </section>
  );
}
