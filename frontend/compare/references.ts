/** How designs are named in the Compare page's address, and in the tray. */
import { api, byId, call, type Design, loadDesign } from "../api/client";

export const MOST_COMPARED = 4;

/** A design of a run, or a published one. */
export type Source = { runId: string; generation: number; index: number } | { published: string };

/** Name a design of a run. A published design is named by its id alone. */
export function referenceTo(runId: string, generation: number, index: number): string {
  return `${runId}.${generation}.${index}`;
}

/** Null if the text names no design. */
export function readReference(text: string): Source | null {
  const [, id, generation, index] = /^(\w{1,64})(?:\.(\d{1,9})\.(\d{1,9}))?$/.exec(text) ?? [];
  if (!id) return null;
  return index ? { runId: id, generation: +generation, index: +index } : { published: id };
}

export function compareUrl(references: string[]): string {
  return `/compare?designs=${references.map(encodeURIComponent).join(",")}`;
}

export async function loadSource(source: Source): Promise<Design> {
  if ("runId" in source) return loadDesign(source.runId, source.generation, source.index);
  return (await call(api.GET("/api/gallery/{id}", byId(source.published)))).design;
}
