/** Loading what the Compare page shows, through the routes that any other page uses. */
import { designUrl } from "../address";
import {
  api,
  asApiError,
  byId,
  call,
  type Design,
  type Headline,
  loadDesign,
  loadRun,
  type Preset,
  presetOf,
  type Star,
} from "../api/client";
import { AWAY } from "../api/useLoaded";
import { isolated, number } from "../format";
import { type Cells, decode } from "../viewer/cells";
import { readReference } from "./references";

export interface Compared {
  /** Its run's title, or the one that it was published under. */
  title: string;
  /** The page of its run, if the viewer may open one. */
  runUrl?: string;
  caption: string;
  url: string;
  preset: Preset;
  headline: Headline | null;
  design: Design;
  cells: Cells;
  stars: Star[];
}

/** A design, or else why it cannot be shown. */
export interface Column {
  reference: string;
  letter: string;
  compared?: Compared;
  refusal?: string;
}

async function fromRun(runId: string, generation: number, index: number): Promise<Compared> {
  const [{ run, preset }, design, { stars }] = await Promise.all([
    loadRun(runId),
    loadDesign(runId, generation, index),
    call(api.GET("/api/runs/{id}/stars", byId(runId))),
  ]);
  return {
    title: run.title,
    runUrl: run.url,
    caption: `Design ${index + 1} of generation ${number(generation)}`,
    url: designUrl(runId, generation, index),
    preset,
    headline: run.headline,
    design,
    cells: decode(design.tile),
    stars: stars.filter((star) => star.generation === generation && star.index === index),
  };
}

async function fromGallery(id: string): Promise<Compared> {
  const published = await call(api.GET("/api/gallery/{id}", byId(id)));
  const { title, url, headline, design } = published;
  return {
    title,
    caption: `Published by ${isolated(published.author)}`,
    url,
    preset: await presetOf(published),
    headline,
    design,
    cells: decode(design.tile),
    stars: [],
  };
}

/** Load one column. It throws only while the server is away, so that it is tried again. */
export async function loadColumn(reference: string, place: number): Promise<Column> {
  const column = { reference, letter: String.fromCharCode("A".charCodeAt(0) + place) };
  const source = readReference(reference);
  if (!source) return { ...column, refusal: "This part of the address names no design." };
  try {
    const loading =
      "runId" in source
        ? fromRun(source.runId, source.generation, source.index)
        : fromGallery(source.published);
    return { ...column, compared: await loading };
  } catch (failure) {
    const error = asApiError(failure);
    if (AWAY.includes(error.status)) throw error;
    return { ...column, refusal: error.message };
  }
}
