/** What the Brief page opens with: a run's brief, an example, or the draft in this browser. */
import { query } from "../address";
import { loadPresets, loadRun, type Preset, setupPage } from "../api/client";
import type { Edit } from "./content";

const STORAGE_KEY = "formgarden.brief";

/** A text, and the edits by form that the server has yet to write into it. */
export interface Draft {
  text: string;
  edits: Edit[];
}

export const EMPTY_SITE = `kind = "structure"
title = "My structure"
unit = "mm"
size = [240, 160, 160]
cell = 10
mirror = ["y"]

[material]
name = "PLA"
young_mpa = 3500
poisson = 0.36
density_kg_m3 = 1240
strength_mpa = 50

[goal]
minimise = "mass_kg"
limits = ["deflection_mm <= 1", "utilisation <= 1"]
`;

export function saveDraft({ text, edits }: Draft): void {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify({ text, edits }));
  } catch {
    // Storage is full or switched off; the brief is still on the page.
  }
}

function savedDraft(): Draft | null {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "null");
  } catch {
    return null;
  }
}

export interface Opening {
  /** The preset of a user's own brief. */
  preset: Preset;
  examples: Preset[];
  draft: Draft;
  /** The saved draft that a run's brief or an example takes the place of. Undo brings it back. */
  earlier: Draft | null;
}

export async function opening(): Promise<Opening> {
  const presets = (await loadPresets()).filter((each) => "brief" in each.settings);
  const preset = presets.find((each) => setupPage(each) === "/brief") as Preset;
  const examples = presets.filter((each) => each.problem === preset.problem && each !== preset);
  const runId = query("run");
  const source = runId
    ? (await loadRun(runId)).run
    : presets.find(({ name }) => name === query("example"));
  const saved = savedDraft();
  if (!source)
    return { preset, examples, draft: saved ?? { text: EMPTY_SITE, edits: [] }, earlier: null };
  if (typeof source.settings.brief !== "string") throw new Error("This run has no brief.");
  return { preset, examples, draft: { text: source.settings.brief, edits: [] }, earlier: saved };
}
