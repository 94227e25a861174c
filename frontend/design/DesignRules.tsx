import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Design } from "../api/client";
import { RulesText } from "../rules/RulesText";
import { Productions } from "./Productions";

export function DesignRules({
  design,
  children,
}: {
  design: Design;
  children?: ComponentChildren;
}) {
  const [all, setAll] = useState(false);
  return (
    <>
      <Productions productions={design.productions} />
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
        <RulesText text={all ? design.genome : design.used_genome} />
      </section>
    </>
  );
}
