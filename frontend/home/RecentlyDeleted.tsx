import { useState } from "preact/hooks";
import { api, byId, call } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { ConfirmDialog } from "../controls/FormDialog";
import { attempt, changes } from "../controls/Toast";
import { count, isolated } from "../format";

export function RecentlyDeleted() {
  const { data } = useLoaded(`deleted ${changes.value}`, () => call(api.GET("/api/deleted")));
  const [emptying, setEmptying] = useState(false);
  const items = [
    ...(data?.projects ?? []).map(({ id, title }) => ({
      id,
      title: `${isolated(title)} (project)`,
      restore: () => call(api.POST("/api/projects/{id}/restore", byId(id))),
    })),
    ...(data?.studies ?? []).map(({ id, title }) => ({
      id,
      title: `${isolated(title)} (study)`,
      restore: () => call(api.POST("/api/studies/{id}/restore", byId(id))),
    })),
    ...(data?.runs ?? []).map(({ id, title }) => ({
      id,
      title: isolated(title),
      restore: () => call(api.POST("/api/runs/{id}/restore", byId(id))),
    })),
  ];
  if (!items.length) return null;
  return (
    <details class="deleted">
      <summary>Recently deleted</summary>
      <p class="soft">Kept for 30 days, and counted in your storage until then.</p>
      <ul>
        {items.map(({ id, title, restore }) => (
          <li key={id}>
            {title}
            <button type="button" class="quiet" onClick={() => attempt(restore)}>
              Restore
            </button>
          </li>
        ))}
      </ul>
      <button type="button" onClick={() => setEmptying(true)}>
        Empty…
      </button>
      {emptying && (
        <ConfirmDialog
          title={`Remove ${count(items.length, "item")} for good?`}
          action="Remove"
          onConfirm={() => call(api.DELETE("/api/deleted")).then(() => changes.value++)}
          onClose={() => setEmptying(false)}
        >
          Nothing that is listed under Recently deleted can be restored afterwards.
        </ConfirmDialog>
      )}
    </details>
  );
}
