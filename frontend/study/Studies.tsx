/** A project's studies, and starting one. */
import { useState } from "preact/hooks";
import type { Project, StudySummary } from "../api/client";
import { count, date } from "../format";
import { StudyDialog } from "./StudyDialog";

export function progressOf({ runs, finished, active }: StudySummary): string {
  if (finished === runs) return `${count(runs, "run")}, all finished`;
  return `${finished} of ${count(runs, "run")} finished${active ? "" : ", paused"}`;
}

export function Studies({ project }: { project: Project }) {
  const [starting, setStarting] = useState(false);
  return (
    <section aria-label="Studies">
      <div class="heading">
        <h2>Studies</h2>
        <button type="button" onClick={() => setStarting(true)}>
          New study
        </button>
      </div>
      {project.studies.length === 0 && (
        <p class="soft">
          A study shows whether a setting matters. It makes several runs for each of the setting's
          values, and compares them.
        </p>
      )}
      <ul class="studies">
        {project.studies.map((study) => (
          <li key={study.id}>
            <a href={study.url} dir="auto">
              {study.title}
            </a>
            <span class="soft">
              {progressOf(study)} · {date(study.created)}
            </span>
          </li>
        ))}
      </ul>
      {starting && <StudyDialog project={project.id} onClose={() => setStarting(false)} />}
    </section>
  );
}
