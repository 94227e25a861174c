import { api, byId, call } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { changes } from "../controls/Toast";
import { StarredCards } from "../stars/StarredCards";
import { byDesign, removeStar } from "../stars/store";

/** The starred designs of all of a project's runs. */
export function ProjectStars({ id }: { id: string }) {
  const { data, error, reload } = useLoaded(`${id} ${changes.value}`, () =>
    call(api.GET("/api/projects/{id}/stars", byId(id))),
  );
  if (!data) return error ? <p class="note">The stars cannot be shown: {error.message}</p> : null;
  const designs = data.flatMap(({ run_id, title, stars }) =>
    byDesign(stars).map((design) => ({ ...design, runId: run_id, runTitle: title })),
  );
  if (!designs.length) return null;
  return (
    <StarredCards
      designs={designs}
      heading={<h2>Starred designs</h2>}
      onRemove={(runId, star) => removeStar(runId, star.id).then(reload)}
    />
  );
}
