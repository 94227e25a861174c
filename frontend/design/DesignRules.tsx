/** A design's rules: simplified for reading where they can be, with the full genome a click away. */
import type { ComponentChildren } from "preact";
import { choiceQuery, setQuery } from "../address";
import type { Design, Readable } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import { RulesText } from "../controls/code/RulesText";
import { sentence } from "../format";
import { Reference } from "../rules/Reference";
import { Waiting } from "../site/Page";
import { Productions } from "./Productions";
import { RulesBesideForm } from "./RulesBesideForm";

const VERSIONS = { simplified: "Simplified", full: "Full genome" };

/** What genomes of other kinds are, by their first word. */
const OTHER_KINDS: Record<string, string> = {
  skeleton:
    "These rules draw a skeleton of struts. The form then grew where its loads strained it, and withered where it was idle.",
  massing: "These rules sketch the building's blocks, which were then adapted to the brief.",
  plan: "These rules divide the house into rooms, and then place its doors.",
  box: "The boxes cut each other into cells, and each bit says whether one cell is shown.",
  polygon: "The polygons cut each other into cells, and each bit says whether one cell is shown.",
};

function explanation({ text, is_simplified, is_family }: Readable, isFull: boolean): string {
  if (!is_simplified) return OTHER_KINDS[text.split(/\s/, 1)[0]] ?? "The genome, as it was bred.";
  if (isFull) return "The genome as it was bred. Downloads and further breeding use this.";
  const when = is_family ? " for each input that the run measures" : "";
  return `Whatever has no effect is left out. These rules grow the same cells as the full genome${when}.`;
}

interface Props {
  design: Design;
  load(): Promise<Readable>;
  /** The address that opens its genome in the rules editor. */
  editor?: string;
  children?: ComponentChildren;
}

export function DesignRules({ design, load, editor, children }: Props) {
  const loaded = useLoaded(design.genome, load);
  const error = loaded.current ? loaded.error : undefined;
  const readable = loaded.current && !error ? loaded.data : undefined;
  const isSimplified = Boolean(readable?.is_simplified);
  const version = choiceQuery("rules", ["simplified", "full"] as const, "simplified");
  const isFull = Boolean(error) || (isSimplified && version === "full");
  return (
    <>
      <section class="panel">
        <div class="heading">
          <h2>Rules</h2>
          <div class="actions">
            {isSimplified && (
              <Choices
                label="Rules to show"
                choices={["simplified", "full"] as const}
                value={version}
                titleOf={(each) => VERSIONS[each]}
                onChoose={(rules) => setQuery({ rules: rules === "full" ? rules : null })}
              />
            )}
            {children}
            {editor && (
              <a class="button" href={isSimplified && !isFull ? `${editor}&simplified=1` : editor}>
                Open in the editor
              </a>
            )}
          </div>
        </div>
        {error && <p class="note">The rules could not be simplified. {sentence(error.message)}</p>}
        {readable && <p class="soft">{explanation(readable, isFull)}</p>}
        {isFull ? (
          <RulesText text={design.genome} />
        ) : readable ? (
          <RulesBesideForm
            key={design.genome}
            readable={readable}
            form={readable.form ?? design.form}
          />
        ) : (
          <Waiting>Reading the rules…</Waiting>
        )}
        {Boolean(readable?.rule_lines.length) && <Reference isContinuous={!isSimplified} />}
      </section>
      {isSimplified && <Productions productions={design.productions} />}
    </>
  );
}
