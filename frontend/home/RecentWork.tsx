import { RunCard } from "../project/RunCard";
import { latestFirst, type Work } from "../project/work";

const MOST_RUNS = 6;
const MOST_PROJECTS = 2;

function deletedCount({ deleted }: Work): number {
  return deleted.projects.length + deleted.studies.length + deleted.runs.length;
}

export function hasWork(work: Work): boolean {
  return work.projects.length + work.shared.length + deletedCount(work) > 0;
}

/** One row of the newest runs, my own or shared with me, and links to all the rest. */
export function RecentWork({ work }: { work: Work }) {
  const { projects, shared } = work;
  const newest = [...projects.flatMap(({ runs }) => runs), ...shared]
    .sort((first, second) => Date.parse(second.created) - Date.parse(first.created))
    .slice(0, MOST_RUNS);
  return (
    <section class="recent" aria-label="Recent work">
      <h2>Recent work</h2>
      {newest.length > 0 && (
        <div class="row">
          {newest.map((run) => (
            <RunCard key={run.id} run={run} />
          ))}
        </div>
      )}
      <div class="links">
        {latestFirst(projects)
          .slice(0, MOST_PROJECTS)
          .map(({ id, url, title }) => (
            <a key={id} href={url} dir="auto" class="project-link">
              {title}
            </a>
          ))}
        <a href="/projects">All projects</a>
        {shared.length > 0 && <a href="/projects#shared">Shared with me</a>}
        {deletedCount(work) > 0 && <a href="/projects#deleted">Recently deleted</a>}
      </div>
    </section>
  );
}
