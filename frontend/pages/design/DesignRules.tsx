import { useState } from "preact/hooks";
import { designUrl } from "../../address";
import type { Design } from "../../api/client";
import { RulesText } from "../../editor/RulesText";

export function DesignRules({ runId, design }: { runId: string; design: Design }) {
  const [all, setAll] = useState(false);
  const { generation, index } = design;
  return (
    <section class="design-rules">
      <div class="heading">
        <h2>Rules</h2>
        <div class="actions">
          {design.genome !== design.used_genome && (
            <label class="check">
              <input type="checkbox" checked={all} onChange={() => setAll(!all)} />
              Show unused rules
            </label>
          )}
          <a class="button" download href={`/api${designUrl(runId, generation, index)}/rules`}>
            Download
          </a>
          <a class="button" href={`/editor?run=${runId}&generation=${generation}&design=${index}`}>
            Open in the editor
          </a>
        </div>
      </div>
      <RulesText text={all ? design.genome : design.used_genome} />
    </section>
  );
}
