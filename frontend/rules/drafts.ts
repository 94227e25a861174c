/** What the editor opens with: a design, an example, or the text last typed in this browser. */
import { integerQuery, query } from "../address";
import { api, call, loadDesign, loadReadable, loadRun, type Settings } from "../api/client";

const STORAGE_KEY = "formgarden.draft";

export interface Draft {
  text: string;
  /** The preset that measures it, with changes to that problem's settings. */
  problem: string | null;
  settings: Settings;
}

/** The query parameters that name where the text came from; editing clears them. */
export const NO_SOURCE = {
  example: null,
  run: null,
  generation: null,
  design: null,
  simplified: null,
};

export function saveDraft(draft: Draft): void {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(draft));
  } catch {
    // Storage is full or switched off; the text is still in the editor.
  }
}

export function savedDraft(): Draft | null {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "null");
  } catch {
    return null;
  }
}

async function draftOfDesign(runId: string): Promise<Draft> {
  const place = [runId, integerQuery("generation") ?? 0, integerQuery("design") ?? 0] as const;
  const [{ run, preset }, text] = await Promise.all([
    loadRun(runId),
    query("simplified")
      ? loadReadable(...place).then((readable) => readable.text)
      : loadDesign(...place).then((design) => design.used_genome),
  ]);
  const settings = preset.problem_settings.map((name) => [name, run.settings[name]]);
  return { text, problem: preset.name, settings: Object.fromEntries(settings) };
}

export async function openingDraft() {
  const examples = await call(api.GET("/api/examples"));
  const runId = query("run");
  if (runId) return { examples, draft: await draftOfDesign(runId) };
  const named = examples.find(({ name }) => name === query("example"));
  if (named) return { examples, draft: draftOfExample(named) };
  return { examples, draft: savedDraft() ?? draftOfExample(examples[0]) };
}

export function draftOfExample(example: { rules: string; problem: string | null }): Draft {
  return { text: example.rules, problem: example.problem, settings: {} };
}
