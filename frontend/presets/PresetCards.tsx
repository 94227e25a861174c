/** The presets' cards, in their groups. */
import { loadPresets, type Preset } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { count } from "../format";
import { hasBrief, PresetCard } from "./PresetCard";

/** Each paper, with the problems that come from it. */
const PAPERS: Record<string, string[]> = {
  "Hornby and Pollack (2001)": ["table"],
  "Zhang (2009)": ["beam", "shape"],
  "Popovici (2005)": ["family", "family-table", "family-sizes"],
  "Wang (2004)": ["subshapes"],
  "Coates, Broughton and Jackson (1999)": [
    "free",
    "windtunnel",
    "flytrap",
    "suntrap",
    "sun-and-flies",
    "enclosure",
    "connectivity",
    "symbiosis",
    "multi-goal",
  ],
};
const NO_PAPER = "Beyond the papers";
const KIND_TITLES = { plant: "Plants", structure: "Structures", building: "Buildings" };

/** The kind of thing that a preset is listed under, if any. House plans stand with buildings. */
function kindOf(preset: Preset): string {
  if (["plants", "tree"].includes(preset.problem)) return "plant";
  if (preset.problem === "house") return "building";
  return hasBrief(preset) ? preset.problem : "";
}

interface Props {
  presets: Preset[];
  project?: string;
}

function Cards({ presets, project }: Props) {
  return (
    <div class="cards presets">
      {presets.map((preset) => (
        <PresetCard key={preset.name} preset={preset} project={project} />
      ))}
    </div>
  );
}

/** The first preset of each problem, with the others folded away. */
function WithVariations({ presets, project }: Props) {
  const others = presets.filter((preset) => !preset.featured);
  return (
    <>
      <Cards presets={presets.filter((preset) => preset.featured)} project={project} />
      {others.length > 0 && (
        <details class="variations">
          <summary>{count(others.length, "variation")}</summary>
          <Cards presets={others} project={project} />
        </details>
      )}
    </>
  );
}

export function PluginCards({ presets, project }: Props) {
  const own = presets.filter((preset) => preset.from_plugin);
  if (!own.length) return null;
  return (
    <section>
      <h2>From your plugins</h2>
      <WithVariations presets={own} project={project} />
    </section>
  );
}

/** The presets for plants, and those that have a brief, by their kind. */
export function BriefCards({ presets, project }: Props) {
  const own = presets.filter((preset) => kindOf(preset) && !preset.from_plugin);
  return (
    <>
      {Object.entries(KIND_TITLES).map(([kind, title]) => (
        <section key={kind} class="briefs">
          <h2>{title}</h2>
          <Cards presets={own.filter((preset) => kindOf(preset) === kind)} project={project} />
        </section>
      ))}
    </>
  );
}

export function PaperCards({ presets, project }: Props) {
  const paperOf = ({ problem }: Preset) =>
    Object.keys(PAPERS).find((paper) => PAPERS[paper].includes(problem)) ?? NO_PAPER;
  const experiments = presets.filter((preset) => !preset.from_plugin && !kindOf(preset));
  const group = (paper: string) => {
    const own = experiments.filter((preset) => paperOf(preset) === paper);
    const width = Math.min(own.filter((preset) => preset.featured).length, 4);
    return (
      own.length > 0 && (
        <div key={paper} class={`paper of-${width}`}>
          <h3 class="soft">{paper}</h3>
          <WithVariations presets={own} project={project} />
        </div>
      )
    );
  };
  return (
    <section id="papers">
      <h2>The papers' experiments</h2>
      <div class="papers">{[...Object.keys(PAPERS), NO_PAPER].map(group)}</div>
    </section>
  );
}

/** Every group, for starting a run in a project. */
export function PresetCards({ project }: { project?: string }) {
  const { data: presets, error } = useLoaded("presets", loadPresets);
  if (!presets) return error ? <p class="error">{error.message}</p> : null;
  return (
    <>
      <PluginCards presets={presets} project={project} />
      <BriefCards presets={presets} project={project} />
      <PaperCards presets={presets} project={project} />
    </>
  );
}
