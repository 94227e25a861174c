/** Writing a brief: the site in 3D, and beside it a form or the TOML. */
import { useEffect, useMemo, useState } from "preact/hooks";
import { choiceQuery, setQuery } from "../address";
import type { Checked } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import { showToast } from "../controls/Toast";
import type { Mark } from "../rules/codeMirror";
import { RulesText } from "../rules/RulesText";
import { Page, PendingPage } from "../site/Page";
import { siteOf, textOf } from "./content";
import { type Opening, opening } from "./drafts";
import { GoalForm } from "./GoalForm";
import { Findings } from "./inputs";
import { MaterialForm } from "./MaterialForm";
import { SITE_KEYS, SiteForm } from "./SiteForm";
import { SiteView } from "./SiteView";
import { Start } from "./Start";
import { Toolbar } from "./Toolbar";
import { useBrief } from "./useBrief";
import { AddZone, ZonesForm } from "./ZonesForm";
import { ROLES, zonesOf } from "./zones";

const TABS = ["form", "toml"] as const;
const FORM_KEYS: unknown[] = [...SITE_KEYS, ...ROLES, "material", "goal"];

function marksOf(checked: Checked | undefined): Mark[] {
  const marks = (findings: Checked["mistakes"] | undefined, severity: Mark["severity"]) =>
    (findings ?? [])
      .filter(({ line }) => line)
      .map(({ key, line, cause }) => ({ field: key, line, cause, severity }));
  return [...marks(checked?.mistakes, "error"), ...marks(checked?.warnings, "warning")];
}

function Editor({ preset, examples, draft, earlier }: Opening) {
  const editing = useBrief(draft, earlier);
  const { checked } = editing;
  const content = editing.content ?? checked?.content ?? {};
  const [pickedId, onPick] = useState("");
  const zones = useMemo(() => zonesOf(content), [content]);
  const marks = useMemo(() => marksOf(checked), [checked]);
  const site = siteOf(content);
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

  const title = textOf(content.title) || "A structure";
  return (
    <Page title={title} class="brief">
      <div class="heading">
        <h1 dir="auto">{title}</h1>
        <Toolbar editing={editing} examples={examples} />
      </div>
      <div class="workbench">
        <section class="panel site-panel" aria-label="The site">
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
                <Findings checked={checked} withLines />
              </>
            ) : (
              checked && (
                <>
                  <Findings
                    checked={checked}
                    about={([key]) => !FORM_KEYS.includes(key)}
                    withLines
                  />
                  {isUnreadable && (
                    <p class="note">Mend that in the TOML tab, or undo, to use the form.</p>
                  )}
                  <div class="panel" inert={isUnreadable}>
                    <SiteForm {...shared} />
                    <ZonesForm {...shared} />
                    <MaterialForm {...shared} />
                    <GoalForm {...shared} preset={preset} />
                  </div>
                </>
              )
            )}
          </div>
          <Start editing={editing} />
          <p class="soft">Not checked: buckling, joints, grain and building codes.</p>
        </section>
      </div>
    </Page>
  );
}

export function BriefPage() {
  const { data, error } = useLoaded("opening", opening);
  return data ? <Editor {...data} /> : <PendingPage error={error} />;
}
