/** The runs that the editor offers to start from its text. */
import type { Preset, Preview, Settings } from "../api/client";
import { verbFor } from "../presets/StartDialog";

const PLANTS = "breed-plants";

export interface Start {
  label: string;
  preset: Preset;
  settings: Settings;
}

/**
 * List the runs that can start from some grown text, the usual one last. With no problem chosen,
 * it is bred by eye: a figure as a plant, and cells with the encoding that takes any.
 */
export function startsFrom(grown: Preview & { text: string; preset?: Preset }, presets: Preset[]) {
  const { form, text, translation, continuous_translation } = grown;
  const asCells = (preset: Preset, label: string): Start => {
    const lattice: Settings = preset.settings.lattice ? { lattice: form.lattice } : {};
    return { preset, label, settings: { ...lattice, start_rules: translation ?? text } };
  };
  const asFigure = (preset: Preset, label: string): Start => {
    return { preset, label, settings: { start_rules: continuous_translation ?? text } };
  };
  const usualLabel = (preset: Preset) => `${verbFor(preset)} from these rules`;
  const hasLattice = form.lattice !== "continuous";
  if (grown.preset) {
    return [(hasLattice ? asCells : asFigure)(grown.preset, usualLabel(grown.preset))];
  }

  const forCells = presets.find(({ settings, formula }) =>
    form.cuts || form.faces
      ? settings.encoding === "bits"
      : !formula && settings.encoding === "generative",
  );
  const forFigures = presets.find(({ name }) => name === PLANTS);
  const starts: Start[] = [];
  if (hasLattice && forCells) {
    starts.push(asCells(forCells, form.figure ? "Breed from its cells" : usualLabel(forCells)));
  }
  if (form.figure && forFigures) starts.push(asFigure(forFigures, usualLabel(forFigures)));
  return starts;
}
