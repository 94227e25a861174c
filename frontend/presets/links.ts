/** The addresses of a preset's picture and pages. */
import { inProject } from "../address";
import { type Preset, setupPage } from "../api/client";

export function cardPicture(name: string): string {
  return `${import.meta.env.BASE_URL}cards/${name}.webp`;
}

/** Whether a preset is a finished brief, which can be run as it is or edited first. */
export function isExampleBrief(preset: Preset): boolean {
  return setupPage(preset) === "/brief" && !preset.featured;
}

/** Return the page on which a preset is set up, or null if it has none. */
export function setupUrl(preset: Preset): string | null {
  const page = setupPage(preset);
  if (!page) return null;
  if (isExampleBrief(preset)) return inProject(page, { example: preset.name });
  if (preset.problem === "building") return inProject(page, { kind: "building" });
  return inProject(page, preset.featured ? {} : { preset: preset.name });
}
