// Every stylesheet is imported here, because their order decides the cascade.
import "@fontsource-variable/inter/wght.css";
import "./site/base.css";
import "./controls/controls.css";
import "./site/layout.css";
import "./viewer/viewer.css";
import "./project/project.css";
import "./presets/presets.css";
import "./home/home.css";
import "./rules/rules.css";
import "./boxes/boxes.css";
import "./brief/brief.css";
import "./brief/building/plan.css";
import "./controls/panel.css";
import "./breeding/breeding.css";
import "./sharing/sharing.css";
import "./breeding/ballot.css";
import "./taste/taste.css";
import "./presenter/presenter.css";
import "./presenter/lineage.css";
import "./design/design.css";
import "./controls/settings/editors.css";
import "./study/study.css";
import "./generation/generation.css";
import "./shortlist/shortlist.css";
import "./viewer/findings.css";
import "./stresses/stresses.css";
import "./sunlight/sunlight.css";
import "./stars/stars.css";
import "./compare/tray.css";
import "./compare/compare.css";
import "./compare/sheet.css";
import { render } from "preact";
import { address, followLinks } from "./address";
import { Announcer } from "./controls/Announcer";
import { Toast } from "./controls/Toast";
import { DesignPage } from "./design/DesignPage";
import { GalleryPage } from "./gallery/GalleryPage";
import { HomePage } from "./home/HomePage";
import { PapersPage, StartPage } from "./presets/CataloguePages";
import { ProjectPage } from "./project/ProjectPage";
import { ProjectsPage } from "./project/ProjectsPage";
import { RunPage } from "./run/RunPage";
import { onDemand } from "./site/onDemand";
import { Page, Refusal } from "./site/Page";

// Large pages that few visits need are fetched when they are opened.
const BoxesPage = onDemand(async () => (await import("./boxes/BoxesPage")).BoxesPage);
const BriefPage = onDemand(async () => (await import("./brief/BriefPage")).BriefPage);
const ComparePage = onDemand(async () => (await import("./compare/ComparePage")).ComparePage);
const EditorPage = onDemand(async () => (await import("./rules/EditorPage")).EditorPage);
const StudyPage = onDemand(async () => (await import("./study/StudyPage")).StudyPage);

function CurrentPage() {
  const path = address.value.pathname;
  if (path === "/") return <HomePage />;
  if (path === "/start") return <StartPage />;
  if (path === "/papers") return <PapersPage />;
  if (path === "/projects") return <ProjectsPage />;
  if (path === "/editor") return <EditorPage />;
  if (path === "/boxes") return <BoxesPage />;
  if (path === "/brief") return <BriefPage />;
  if (path === "/compare") return <ComparePage />;
  const [, project] = /^\/projects\/(\w+)$/.exec(path) ?? [];
  if (project) return <ProjectPage key={project} id={project} />;
  const [, study] = /^\/studies\/(\w+)$/.exec(path) ?? [];
  if (study) return <StudyPage key={study} id={study} />;
  const [, published] = /^\/gallery\/(\w+)$/.exec(path) ?? [];
  if (published) return <GalleryPage key={published} id={published} />;
  const [, run, generation, index] =
    /^\/runs\/(\w+)(?:\/generations\/(\d+)\/designs\/(\d+))?$/.exec(path) ?? [];
  if (index) {
    return <DesignPage key={run} runId={run} generation={+generation} index={+index} />;
  }
  if (run) return <RunPage key={run} id={run} />;
  return (
    <Page title="Not found">
      <Refusal message="There is no page at this address." />
    </Page>
  );
}

followLinks();
render(
  <>
    <CurrentPage />
    <Toast />
    <Announcer />
  </>,
  document.getElementById("app") as HTMLElement,
);
