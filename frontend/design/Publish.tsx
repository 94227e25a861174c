import { useState } from "preact/hooks";
import { chooseName, NAME } from "../account/Account";
import { navigate } from "../address";
import { api, byId, call, type Design, me, type Run } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { dialogField, SettingsDialog } from "../controls/settings/SettingsDialog";

const TITLE = dialogField("title", "Title", {
  description:
    "Anyone can see this design and its ancestors, and breed from it. The run stays private.",
});

export function Publish({ run, design }: { run: Run; design: Design }) {
  const [open, setOpen] = useState(false);
  const { generation, index } = design;
  const all = useLoaded(run.id, () => call(api.GET("/api/runs/{id}/publications", byId(run.id))));
  const published = all.data?.find(
    (each) => each.generation === generation && each.index === index,
  );
  if (published) {
    return (
      <a class="button" href={published.url}>
        In the gallery
      </a>
    );
  }
  if (run.role !== "owner") return null;
  const publish = async ({ title = run.title, name }: Record<string, string>) => {
    if (name) await chooseName(name);
    const body = { generation, design: index, title };
    navigate((await call(api.POST("/api/runs/{id}/publications", { ...byId(run.id), body }))).url);
  };
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        Publish
      </button>
      {open && (
        <SettingsDialog
          title="Publish in the gallery"
          action="Publish"
          fields={[TITLE, NAME]}
          values={{ title: run.title, name: me.value?.name ?? "" }}
          onSubmit={publish}
          onClose={() => setOpen(false)}
        />
      )}
    </>
  );
}
