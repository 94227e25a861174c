/** What the Brief page opens with: a run's brief, an example, or the draft in this browser. */
import { choiceQuery, query } from "../address";
import { loadPresets, loadRun, type Preset } from "../api/client";
import { type Edit, KINDS, type Kind } from "./content";

const STORAGE_KEYS = { structure: "formgarden.brief", building: "formgarden.brief.building" };

/** A text, and the edits by form that the server has yet to write into it. */
export interface Draft {
  text: string;
  edits: Edit[];
}

const EMPTY_STRUCTURE = `kind = "structure"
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

const EMPTY_BUILDING = `kind = "building"
title = "My building"
unit = "m"
size = [60, 48, 24]
cell = 3

[sun]
latitude = 52
date = "03-21"

[daylight]
depth_m = 6
gap_m = 12
sun_h = 2

[goal]
maximise = "floor_area_m2"
limits = [
  "daylit_share >= 0.9",
  "sunlit_share >= 0.4",
  "overhang_m <= 3",
  "envelope_ratio <= 1.1",
  "corners_per_storey <= 16",
]
`;

export const EMPTY_SITES = { structure: EMPTY_STRUCTURE, building: EMPTY_BUILDING };

/** The kind that a text names, even while it is not TOML. */
export function kindOf(text: string): Kind {
  return /^\W?[ \t]{0,40}"?kind"? {0,40}= {0,40}\W ?building/im.test(text)
    ? "building"
    : "structure";
}

export function saveDraft({ text, edits }: Draft): void {
  try {
    localStorage.setItem(STORAGE_KEYS[kindOf(text)], JSON.stringify({ text, edits }));
  } catch {
    // Storage is full or switched off; the brief is still on the page.
  }
}

function savedDraft(kind: Kind): Draft | null {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEYS[kind]) ?? "null");
  } catch {
    return null;
  }
}

/** The draft of a kind that this browser has kept, or else an empty site. */
export function draftOf(kind: Kind): Draft {
  return savedDraft(kind) ?? { text: EMPTY_SITES[kind], edits: [] };
}

export interface Opening {
  /** All that have a brief: of each kind, the one for a user's own and the examples. */
  presets: Preset[];
  draft: Draft;
  /** The saved draft that a run's brief or an example takes the place of. Undo brings it back. */
  earlier: Draft | null;
}

export async function opening(): Promise<Opening> {
  const presets = (await loadPresets()).filter((each) => "brief" in each.settings);
  const runId = query("run");
  const source = runId
    ? (await loadRun(runId)).run
    : presets.find(({ name }) => name === query("example"));
  if (!source)
    return { presets, draft: draftOf(choiceQuery("kind", KINDS, "structure")), earlier: null };
  const text = source.settings.brief;
  if (typeof text !== "string") throw new Error("This run has no brief.");
  return { presets, draft: { text, edits: [] }, earlier: savedDraft(kindOf(text)) };
}
