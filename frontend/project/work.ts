/** A person's projects, the runs shared with them, and what they have deleted. */
import { useEffect } from "preact/hooks";
import { api, call, isActive, type Project } from "../api/client";
import { type Loaded, useLoaded } from "../api/useLoaded";
import { changes } from "../controls/Toast";

const REFRESH_MS = 1500;

async function loadWork() {
  const [projects, shared, deleted] = await Promise.all([
    call(api.GET("/api/projects")),
    call(api.GET("/api/shared")),
    call(api.GET("/api/deleted")),
  ]);
  return { projects, shared, deleted };
}

export type Work = Awaited<ReturnType<typeof loadWork>>;

export function isBusy({ runs, studies }: Project): boolean {
  return runs.some(isActive) || studies.some(({ active }) => active);
}

/** Load again and again for as long as the last answer shows something going on. */
export function useRefresh<Data>({ data, reload }: Loaded<Data>, goesOn: (data: Data) => unknown) {
  useEffect(() => {
    if (!data || !goesOn(data)) return;
    const timer = setTimeout(reload, REFRESH_MS);
    return () => clearTimeout(timer);
  }, [data]);
}

export function useWork(): Loaded<Work> {
  const work = useLoaded(`work ${changes.value}`, loadWork);
  useRefresh(work, ({ projects, shared }) => projects.some(isBusy) || shared.some(isActive));
  return work;
}

/** Sort projects by when each was made or last got a run or a study, the latest first. */
export function latestFirst(projects: Project[]): Project[] {
  const lastUse = (project: Project) =>
    Math.max(
      ...[project, project.runs[0], project.studies[0]].map((each) =>
        each ? Date.parse(each.created) : 0,
      ),
    );
  return [...projects].sort((first, second) => lastUse(second) - lastUse(first));
}
