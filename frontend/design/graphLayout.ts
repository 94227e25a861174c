/** Where the nodes of a justified graph go: a band for each depth, rising from the outside. */
import type { Graph } from "../api/client";

export const WIDTH = 340;
export const STEP = 22;
const MARGIN = 62;
const BAND_GAP = 12;
const MOST_IN_A_ROW = 12;

export interface Band {
  /** Null for the rooms that the outside does not lead to. */
  depth: number | null;
  y: number;
}

/** The nodes in the order of a walk along the links, so that linked ones stand near each other. */
function walkingOrder({ nodes, links }: Graph): number[] {
  const neighbours = nodes.map((): number[] => []);
  for (const [one, other] of links) {
    neighbours[one].push(other);
    neighbours[other].push(one);
  }
  const order: number[] = [];
  for (const start of nodes.keys()) {
    if (order.includes(start)) continue;
    const group = new Set([start]);
    for (const node of group) for (const next of neighbours[node]) group.add(next);
    order.push(...group);
  }
  return order;
}

export function layOutGraph(graph: Graph) {
  const order = walkingOrder(graph);
  const depths = [...new Set(graph.nodes.map(({ depth }) => depth))];
  depths.sort((one, other) => (other ?? 1e9) - (one ?? 1e9));
  const places: [number, number][] = [];
  const bands: Band[] = [];
  let y = STEP / 2 + 2;
  for (const depth of depths) {
    const own = order.filter((node) => graph.nodes[node].depth === depth);
    const perRow = Math.ceil(own.length / Math.ceil(own.length / MOST_IN_A_ROW));
    bands.push({ depth, y });
    for (let first = 0; first < own.length; first += perRow, y += STEP) {
      own.slice(first, first + perRow).forEach((node, place, row) => {
        places[node] = [MARGIN + ((WIDTH - MARGIN) * (place + 0.5)) / row.length, y];
      });
    }
    y += BAND_GAP;
  }
  return { places, bands, height: y - BAND_GAP - STEP / 2 + 2 };
}
