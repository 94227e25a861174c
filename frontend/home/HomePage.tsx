import { useEffect, useState } from "preact/hooks";
import { navigate } from "../address";
import { api, call, isActive, loadPresets, type Project } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Card } from "../controls/Card";
import { RenameDialog } from "../controls/RenameDialog";
import { StateBadge } from "../controls/StateBadge";
import { changes } from "../controls/Toast";
import { count } from "../format";
import { Gallery } from "../gallery/Gallery";
import { BriefCards, PaperCards, PluginCards } from "../presets/PresetCards";
import { ImportRun } from "../project/ImportRun";
import { Page } from "../site/Page";
import { warmUpRenderer } from "../viewer/renderer";
import { RunThumbnail } from "../viewer/Thumbnail";
import { RecentlyDeleted } from "./RecentlyDeleted";
import { WaysIn } from "./WaysIn";

function ProjectCard({ project }: { project: Project }) {
  const active = project.runs.filter(isActive).length;
  return (
    <Card {...project} picture={<RunThumbnail run={project.runs.find((run) => run.best)} />}>
      {count(project.runs.length, "run")}
      {project.studies.length > 0 &&
        `, and ${project.studies.reduce((sum, { runs }) => sum + runs, 0)} in studies`}
      {active > 0 && `, ${active} going on`}
    </Card>
  );
}

function SharedWithMe() {
  const { data } = useLoaded("shared", () => call(api.GET("/api/shared")));
  if (!data?.length) return null;
  return (
    <section>
      <h2>Shared with me</h2>
      <div class="cards">
        {data.map((run) => (
          <Card key={run.id} {...run} picture={<RunThumbnail run={run} />}>
            <StateBadge state={run.state} />
          </Card>
        ))}
      </div>
    </section>
  );
}

function MyProjects({ projects }: { projects: Project[] }) {
  const [naming, setNaming] = useState(false);
  const create = async (title: string) =>
    navigate((await call(api.POST("/api/projects", { body: { title } }))).url);
  return (
    <section>
      <div class="heading">
        <h2>My projects</h2>
        <div class="actions">
          <ImportRun />
          <button type="button" onClick={() => setNaming(true)}>
            New project
          </button>
        </div>
      </div>
      {projects.length === 0 && (
        <p class="soft">Runs that you start are kept here, and go on when you close the tab.</p>
      )}
      <div class="cards">
        {projects.map((project) => (
          <ProjectCard key={project.id} project={project} />
        ))}
      </div>
      <RecentlyDeleted />
      {naming && (
        <RenameDialog
          heading="New project"
          action="Create"
          title=""
          onSubmit={create}
          onClose={() => setNaming(false)}
        />
      )}
    </section>
  );
}

/** The first presets of their problems that have a card as well as, or in place of, a way in. */
const ALSO_LISTED = ["breed-plants", "tree", "house"];

export function HomePage() {
  const projects = useLoaded(`projects ${changes.value}`, () => call(api.GET("/api/projects")));
  const { data: presets, error } = useLoaded("presets", loadPresets);
  // The projects decide what comes first, so nothing is placed before they are known.
  const isReady = presets && (projects.data || projects.error);
  useEffect(() => {
    // Wait until the cards have been painted.
    if (isReady) requestAnimationFrame(() => setTimeout(warmUpRenderer));
  }, [Boolean(isReady)]);

  const mine = <MyProjects projects={projects.data ?? []} />;
  const hasWork = Boolean(projects.data?.length);
  return (
    <Page title="" class="gallery home">
      <div class="welcome">
        <h1>Grow forms by evolution</h1>
        <p>
          Breed them by eye, let them carry a load or fit a site, or rerun{" "}
          <button type="button" onClick={() => document.getElementById("papers")?.scrollIntoView()}>
            the papers' experiments
          </button>
          .
        </p>
      </div>
      {error && <p class="error">{error.message}</p>}
      {isReady && (
        <>
          {hasWork && mine}
          <SharedWithMe />
          <PluginCards presets={presets} />
          <section>
            {hasWork && <h2>Begin something new</h2>}
            <WaysIn presets={presets} />
          </section>
          <BriefCards
            presets={presets.filter((each) => !each.featured || ALSO_LISTED.includes(each.name))}
          />
          {!hasWork && mine}
          <Gallery />
          <PaperCards presets={presets} />
        </>
      )}
    </Page>
  );
}
