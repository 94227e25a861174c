import "@fontsource-variable/inter/wght.css";
import "./styles/base.css";
import "./controls/controls.css";
import "./styles/pages.css";
import "./viewer/viewer.css";
import "./styles/boxes.css";
import "./styles/breeding.css";
import "./controls/settings/editors.css";
import "./styles/studies.css";
import "./styles/overviews.css";
import { render } from "preact";
import { address, followLinks } from "./address";
import { Page, Refusal } from "./components/Page";
import { Toast } from "./controls/Toast";
import { BoxesPage } from "./pages/BoxesPage";
import { DesignPage } from "./pages/DesignPage";
import { EditorPage } from "./pages/EditorPage";
import { GalleryPage } from "./pages/GalleryPage";
import { HomePage } from "./pages/HomePage";
import { ProjectPage } from "./pages/ProjectPage";
import { RunPage } from "./pages/RunPage";
import { StudyPage } from "./pages/StudyPage";

function CurrentPage() {
  const path = address.value.pathname;
  if (path === "/") return <HomePage />;
  if (path === "/editor") return <EditorPage />;
  if (path === "/boxes") return <BoxesPage />;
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
  </>,
  document.getElementById("app") as HTMLElement,
);
