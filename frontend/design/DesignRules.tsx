import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Design } from "../api/client";
import { RulesText } from "../rules/RulesText";
import { Productions } from "./Productions";

export function DesignRules({
  design,
  adapted,
  children,
}: {
  design: Design;
  /** Whether the rules give only a skeleton, which is then adapted to its loads. */
  adapted?: boolean;
  children?: ComponentChildren;
}) {
  const [all, setAll] = useState(false);
  return (
    <>
      {!adapted && <Productions productions={design.productions} />}
      <section class="panel">
        <div class="heading">
          <h2>Rules</h2>
          <div class="actions">
            {design.genome !== design.used_genome && (
              <label class="check">
                <input type="checkbox" checked={all} onChange={() => setAll(!all)} />
                Show unused rules
              </label>
            )}
            {children}
          </div>
        </div>
        {adapted && (
          <p class="soft">
            These rules draw a skeleton of struts. The form then grew where its loads strained it,
            and withered where it was idle.
          </p>
        )}
        <RulesText text={all ? design.genome : design.used_genome} />
      </section>
    </>
  );
}
