import { useState } from "preact/hooks";
import { api, byId, call } from "../api/client";
import { ConfirmDialog } from "../controls/FormDialog";
import { attempt, changes } from "../controls/Toast";
import { count, isolated } from "../format";
import type { Work } from "./work";

export function RecentlyDeleted({ deleted }: Pick<Work, "deleted">) {
  const [emptying, setEmptying] = useState(false);
  const items = [
    ...deleted.projects.map(({ id, title }) => ({
      id,
      title: `${isolated(title)} (project)`,
      restore: () => call(api.POST("/api/projects/{id}/restore", byId(id))),
    })),
    ...deleted.studies.map(({ id, title }) => ({
      id,
      title: `${isolated(title)} (study)`,
      restore: () => call(api.POST("/api/studies/{id}/restore", byId(id))),
    })),
    ...deleted.runs.map(({ id, title }) => ({
      id,
      title: `${isolated(title)} (run)`,
      restore: () => call(api.POST("/api/runs/{id}/restore", byId(id))),
    })),
  ];
  if (!items.length) return null;
  return (
    <section id="deleted" class="deleted">
      <div class="heading">
        <h2>Recently deleted</h2>
        <button type="button" onClick={() => setEmptying(true)}>
          Empty…
        </button>
      </div>
      <p class="soft">Kept for 30 days, and counted in your storage until then.</p>
      <ul>
        {items.map(({ id, title, restore }) => (
          <li key={id}>
            {title}
            <button
              type="button"
              class="quiet"
              aria-label={`Restore ${title}`}
              onClick={() => attempt(restore)}
            >
              Restore
            </button>
          </li>
        ))}
      </ul>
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
    </section>
  );
}
