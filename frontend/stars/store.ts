/** The stars of the runs that have been opened, which all components share. */
import { signal } from "@preact/signals";
import { type ApiError, api, byId, call, me, type Star, type Stars } from "../api/client";
import { crowdRestMs, idleStaggerMs } from "../api/crowd";
import { useLoaded } from "../api/useLoaded";

const REST_MS = 300; // A busy room's stars are fetched a few times a second at most.
const STAR = "/api/runs/{id}/generations/{generation}/designs/{index}/star";

const known = signal<Record<string, Stars>>({});
const failures = signal<Record<string, ApiError | undefined>>({});

/** A design with its stars, oldest first. */
export interface Starred {
  generation: number;
  index: number;
  stars: Star[];
}

/** Keep an answer, unless a newer one has overtaken it. */
function keep(answer: Stars): void {
  if (answer.revision < (known.value[answer.run_id]?.revision ?? 0)) return;
  known.value = { ...known.value, [answer.run_id]: answer };
}

/** Keep a run's stars up to date. Call it once on each page that shows them. */
export function useLiveStars(runId: string, starsRevision: number): void {
  const load = async () => {
    try {
      keep(await call(api.GET("/api/runs/{id}/stars", byId(runId))));
    } catch (error) {
      failures.value = { ...failures.value, [runId]: error as ApiError };
      throw error;
    }
  };
  const restMs = Math.max(REST_MS, 2 * crowdRestMs());
  useLoaded(`${runId} ${starsRevision} ${me.value?.id}`, load, restMs, idleStaggerMs());
}

/** A run's stars once they have come, or else why they could not be fetched. */
export function starsIn(runId: string): { stars?: Star[]; error?: ApiError } {
  const stars = known.value[runId]?.stars;
  return stars ? { stars } : { error: failures.value[runId] };
}

export function starsOn(runId: string, generation: number, index: number): Star[] {
  const { stars = [] } = starsIn(runId);
  return stars.filter((star) => star.generation === generation && star.index === index);
}

/** Group stars by their design, in the order in which the designs were first starred. */
export function byDesign(stars: Star[]): Starred[] {
  const designs = new Map<string, Starred>();
  for (const star of stars) {
    const { generation, index } = star;
    const design = designs.get(`${generation}/${index}`) ?? { generation, index, stars: [] };
    design.stars.push(star);
    designs.set(`${generation}/${index}`, design);
  }
  return [...designs.values()];
}

/** Star a design. Without a note, my star keeps the one that it has. */
export async function putStar(id: string, generation: number, index: number, note?: string) {
  const params = { path: { id, generation, index } };
  keep(await call(api.PUT(STAR, { params, body: { note } })));
}

export async function unstar(id: string, generation: number, index: number) {
  keep(await call(api.DELETE(STAR, { params: { path: { id, generation, index } } })));
}

export async function removeStar(id: string, star: string) {
  keep(await call(api.DELETE("/api/runs/{id}/stars/{star}", { params: { path: { id, star } } })));
}
