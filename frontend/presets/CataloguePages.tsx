/** The two pages that list presets: by way in, and by paper. */
import type { ComponentChildren } from "preact";
import { inProject, query, useScrollToFragment } from "../address";
import { api, byId, call, loadPresets, type Preset } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Page, PendingPage } from "../site/Page";
import { PAPERS, presetsIn, WAYS } from "./groups";
import { PapersLink } from "./PapersLink";
import { CardsWithVariations, PluginCards, PresetCards } from "./PresetCard";

interface Props {
  title: string;
  introduction: string;
  children(presets: Preset[]): ComponentChildren;
}

/** A page of presets. Its runs start in the project that the address names, if it names one. */
function Catalogue({ title, introduction, children }: Props) {
  const id = query("project");
  const { data, error } = useLoaded(`${id}`, () =>
    Promise.all([loadPresets(), id ? call(api.GET("/api/projects/{id}", byId(id))) : null]),
  );
  useScrollToFragment(Boolean(data));
  if (!data || error) return <PendingPage error={error} />;
  const [presets, project] = data;
  return (
    <Page title={title} trail={project ? [project] : []} class="gallery catalogue">
      <div class="welcome">
        <h1>{title}</h1>
        <p>
          {introduction}
          {project && (
            <>
              {" "}
              The run will be kept in “<bdi>{project.title}</bdi>”.
            </>
          )}
        </p>
      </div>
      {children(presets)}
    </Page>
  );
}

export function StartPage() {
  return (
    <Catalogue
      title="Start a run"
      introduction="Choose a picture to start from it, or change its settings first."
    >
      {(presets) => (
        <>
          <PluginCards presets={presets} />
          {Object.values(WAYS).map((way) => (
            <section key={way.id} id={way.id} class="group">
              <div class="about">
                <h2>{way.title}</h2>
                <p>{way.summary}</p>
                {way === WAYS.rules && <a href={inProject("/editor")}>Write your own rules</a>}
              </div>
              <PresetCards presets={presetsIn(way, presets)} />
            </section>
          ))}
          <PapersLink />
        </>
      )}
    </Catalogue>
  );
}

export function PapersPage() {
  return (
    <Catalogue
      title="The papers' experiments"
      introduction="Choose a picture to run that experiment. Most use Formgarden's own search, and keep the authors' method as a variation."
    >
      {(presets) =>
        PAPERS.map((paper) => (
          <section key={paper.id} id={paper.id} class="group">
            <div class="about">
              <span class="soft">{paper.topic}</span>
              <h2>{paper.title}</h2>
              <p>{paper.summary}</p>
            </div>
            <CardsWithVariations presets={presetsIn(paper, presets)} />
          </section>
        ))
      }
    </Catalogue>
  );
}
