/** The part of the site's form that only a building has: its setback and its outline's file. */
import { count } from "../../format";
import { siteOf } from "../content";
import { type FormProps, NumberInput } from "../inputs";
import { PlanImport } from "./PlanImport";
import { inUnit } from "./plan";

export function PlotFields({ editing, content }: FormProps) {
  const site = siteOf(content);
  const ends = editing.checked?.bays ?? [];
  const bays = ends.reduce((sum, end, index) => sum + (index % 2 ? end : -end), 0);
  if (!site) return null;
  return (
    <>
      <div class="row">
        <span>
          Setback <span class="unit">{site.unit}</span>
        </span>
        <NumberInput
          label="Setback"
          value={content.setback ?? 0}
          step={inUnit(1, site)}
          onEnter={(value) => editing.edit({ path: ["setback"], value: value || null })}
        />
        <span class="soft">{count(bays, "bay")} to build on</span>
      </div>
      <PlanImport editing={editing} content={content} site={site} of="site" />
    </>
  );
}
