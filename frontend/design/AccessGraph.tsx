/** The justified graph. Choosing a room here or in the section singles it out in both. */
import { useMemo } from "preact/hooks";
import { integerQuery, setQuery } from "../address";
import type { FormData, Graph } from "../api/client";
import { count } from "../format";
import { layOutGraph, WIDTH } from "./graphLayout";

function described({ label, cells, depth }: Graph["nodes"][number]): string {
  const way = depth === null ? "no way in from the outside" : `${count(depth, "door")} deep`;
  return `${label}: ${count(cells, "cell")}, ${way}`;
}

export function AccessGraph({ graph, swatches }: { graph: Graph; swatches: FormData["swatches"] }) {
  const { places, bands, height } = useMemo(() => layOutGraph(graph), [graph]);
  const chosen = integerQuery("room") ?? -1;
  const path = (links: Graph["links"]) =>
    links
      .map(([one, other]) => {
        const [x0, y0] = places[one];
        const [x1, y1] = places[other];
        const bow = y0 === y1 ? Math.min(Math.abs(x1 - x0) / 3, 22) : 0; // Clear of nodes between.
        return `M${x0} ${y0}Q${(x0 + x1) / 2} ${(y0 + y1) / 2 + bow} ${x1} ${y1}`;
      })
      .join("");
  if (graph.nodes.length < 2) return null;
  return (
    <section class="section" aria-label="Justified graph">
      <h2>Justified graph</h2>
      <p class="soft">Each row of rooms lies one door further from the outside.</p>
      <div class="scrolls access">
        <div style={{ aspectRatio: `${WIDTH} / ${height}` }}>
          <svg viewBox={`0 0 ${WIDTH} ${height}`} aria-hidden="true">
            {bands.map(({ depth, y }) => (
              <text key={depth} y={y + 4}>
                {depth === null ? "No way in" : depth ? `Depth ${depth}` : "Outside"}
              </text>
            ))}
            <path d={path(graph.links)} />
            <path
              class="chosen-links"
              d={path(graph.links.filter((link) => link.includes(chosen)))}
            />
            <circle cx={places[0][0]} cy={places[0][1]} r={7} />
          </svg>
          {graph.nodes.map(
            (node, room) =>
              node.swatch !== null && (
                <button
                  key={node.label}
                  type="button"
                  aria-label={described(node)}
                  aria-pressed={room === chosen}
                  title={described(node)}
                  style={{
                    left: `${(100 * places[room][0]) / WIDTH}%`,
                    top: `${(100 * places[room][1]) / height}%`,
                    background: swatches[node.swatch].colour,
                  }}
                  onClick={() => setQuery({ room: room === chosen ? null : room })}
                />
              ),
          )}
        </div>
      </div>
      <p class="soft" role="status">
        {chosen > 0 && graph.nodes[chosen]
          ? described(graph.nodes[chosen])
          : "Choose a room here or in the section to find it."}
      </p>
    </section>
  );
}
