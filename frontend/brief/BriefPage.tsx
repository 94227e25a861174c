/** Writing a brief: the site in 3D, and beside it a form or the TOML. */
import { useEffect, useMemo, useState } from "preact/hooks";
import { choiceQuery, setQuery } from "../address";
import type { Checked, Preset } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import type { Mark } from "../controls/code/codeMirror";
import { RulesText } from "../controls/code/RulesText";
import { showToast } from "../controls/Toast";
import { Page, PendingPage } from "../site/Page";
import { PlanPanel } from "./building/PlanPanel";
import { SUN_KEYS, SunForm } from "./building/SunForm";
import { isBuilding, siteOf, textOf } from "./content";
import { kindOf, type Opening, opening } from "./drafts";
import { GoalForm } from "./GoalForm";
import { Findings } from "./inputs";
import { MaterialForm } from "./MaterialForm";
import { SITE_KEYS, SiteForm } from "./SiteForm";
import { SiteView } from "./SiteView";
import { Start } from "./Start";
import { Toolbar } from "./Toolbar";
import { useBrief } from "./useBrief";
import { AddZone, ZonesForm, type ZonesProps } from "./ZonesForm";
import { rolesOf, zonesOf } from "./zones";

const TABS = ["form", "toml"] as const;
const OWN_KEYS = { structure: ["material"], building: SUN_KEYS };
const NOT_CHECKED = {
  structure: "buckling, joints, grain and building codes",
  building: "structure, stairs and fire escape, the sky's light, and building codes",
};

function marksOf(checked: Checked | undefined): Mark[] {
  const marks = (findings: Checked["mistakes"] | undefined, severity: Mark["severity"]) =>
    (findings ?? [])
      .filter(({ line }) => line)
      .map(({ key, line, cause }) => ({ field: key, line, cause, severity }));
  return [...marks(checked?.mistakes, "error"), ...marks(checked?.warnings, "warning")];
}

function StructurePanel(shared: ZonesProps) {
  const { site, zones } = shared;
  const { checked } = shared.editing;
  return (
    <>
      <AddZone {...shared} />
      {site ? (
        <SiteView {...shared} site={site} />
      ) : (
        <div class="stage site-view">
          <p class="placeholder">
            {checked ? "The site shows once it has a size and a cell." : "Loading…"}
          </p>
        </div>
      )}
      <p class="soft">
        {zones.length
          ? "Drag a zone by one of its faces to slide it, or by a handle to size it. Drag elsewhere to turn the view."
          : "The design will grow inside this site. Add a support to hold it, and a load for it to carry."}
      </p>
    </>
  );
}

function Editor({ presets, draft, earlier }: Opening) {
  const editing = useBrief(draft, earlier);
  const { checked } = editing;
  const content = editing.content ?? checked?.content ?? {};
  const [pickedId, onPick] = useState("");
  const zones = useMemo(() => zonesOf(content), [content]);
  const marks = useMemo(() => marksOf(checked), [checked]);
  const site = siteOf(content);
  const named = isBuilding(content) ? "building" : "structure";
  const kind = "kind" in content ? named : kindOf(editing.text);
  const preset = presets.find(({ name }) => name === kind) as Preset;
  const examples = presets.filter((each) => each.problem === preset.problem && each !== preset);
  const formKeys: unknown[] = [...SITE_KEYS, ...rolesOf(content), ...OWN_KEYS[kind], "goal"];
  const tab = choiceQuery("tab", TABS, "form");
  const isUnreadable = checked?.content === null;
  const shared = {
    editing,
    content,
    site,
    zones,
    onPick,
    picked: zones.find(({ id }) => id === pickedId),
  };

  useEffect(() => {
    const comments = checked?.removed_comments.join("  ");
    if (comments) showToast(`This comment went with what was changed: ${comments}`);
  }, [checked]);

  useEffect(() => {
    // Only beside the view: below it, as on a phone, scrolling would take the view away.
    const panel = document.querySelector(".brief-panel .scrolling") as HTMLElement;
    if (panel.scrollHeight === panel.clientHeight) return;
    panel.querySelector(".zones .picked")?.scrollIntoView({ block: "nearest" });
  }, [pickedId]);

  const title = textOf(content.title) || `A ${kind}`;
  return (
    <Page title={title} class="brief">
      <div class="heading">
        <h1 dir="auto">{title}</h1>
        <Toolbar editing={editing} kind={kind} examples={examples} />
      </div>
      <div class="workbench">
        <section class="panel site-panel" aria-label="The site">
          {kind === "building" ? <PlanPanel {...shared} /> : <StructurePanel {...shared} />}
        </section>
        <section class="brief-panel" aria-label="The brief">
          <Choices
            label="Edit as"
            choices={TABS}
            value={tab}
            titleOf={(each) => (each === "toml" ? "TOML" : "Form")}
            onChoose={(chosen) => setQuery({ tab: chosen === "form" ? null : chosen })}
          />
          <div class="panel scrolling">
            {tab === "toml" ? (
              <>
                <RulesText
                  language="TOML"
                  text={editing.text}
                  onEdit={editing.type}
                  marks={marks}
                />
                <Findings checked={checked} lineName="Line" />
              </>
            ) : (
              checked && (
                <>
                  <Findings
                    checked={checked}
                    about={([key]) => !formKeys.includes(key)}
                    lineName="TOML line"
                  />
                  {isUnreadable && (
                    <p class="note">Mend that in the TOML tab, or undo, to use the form.</p>
                  )}
                  <div class="panel" inert={isUnreadable}>
                    <SiteForm {...shared} />
                    <ZonesForm {...shared} />
                    {kind === "building" ? <SunForm {...shared} /> : <MaterialForm {...shared} />}
                    <GoalForm {...shared} preset={preset} />
                  </div>
                </>
              )
            )}
          </div>
          <Start editing={editing} />
          <p class="soft">Not checked: {NOT_CHECKED[kind]}.</p>
        </section>
      </div>
    </Page>
  );
}

export function BriefPage() {
  const { data, error } = useLoaded("opening", opening);
  return data ? <Editor {...data} /> : <PendingPage error={error} />;
}
