/** One published design. */
import { useState } from "preact/hooks";
import { navigate } from "../address";
import { api, byId, call, presetOf } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { AddToCompare } from "../compare/AddToCompare";
import { ConfirmDialog, Dialog } from "../controls/FormDialog";
import { DesignRules } from "../design/DesignRules";
import { Download } from "../design/Download";
import { FamilyTree } from "../design/FamilyTree";
import { BreedFromThis, CreditLine } from "../design/forking";
import { Inspector } from "../design/Inspector";
import { StressInspector } from "../design/StressInspector";
import { SunlightInspector } from "../design/SunlightInspector";
import { date } from "../format";
import { SharedAddress } from "../sharing/ShareDialog";
import { Page, PendingPage } from "../site/Page";
import { ShownHeadline } from "../viewer/headline";

export function GalleryPage({ id }: { id: string }) {
  const [dialog, setDialog] = useState<"share" | "unpublish" | null>(null);
  const { data, error } = useLoaded(id, async () => {
    const published = await call(api.GET("/api/gallery/{id}", byId(id)));
    return { ...published, preset: await presetOf(published) };
  });
  if (!data) return <PendingPage error={error} />;
  const { title, preset, design } = data;
  return (
    <Page title={title} class="design">
      <div class="heading">
        <div>
          <h1 dir="auto">{title}</h1>
          <p class="status">
            <span>
              By <bdi>{data.author}</bdi>
            </span>
            <span>{date(data.created)}</span>
            <CreditLine credit={data.credit} />
          </p>
        </div>
        <div class="actions">
          {data.mine && (
            <button type="button" onClick={() => setDialog("unpublish")}>
              Unpublish
            </button>
          )}
          <AddToCompare reference={id} />
          <Download files={`/api${data.url}/files`} design={design} />
          <button type="button" onClick={() => setDialog("share")}>
            Share
          </button>
          <BreedFromThis
            preset={preset}
            fork={(body) => call(api.POST("/api/gallery/{id}/forks", { ...byId(id), body }))}
          />
        </div>
      </div>
      <ShownHeadline.Provider value={data.headline}>
        {preset.has_stresses ? (
          <StressInspector
            {...{ title, preset, design }}
            load={() => call(api.GET("/api/gallery/{id}/stresses", byId(id)))}
          />
        ) : preset.has_sunlight ? (
          <SunlightInspector
            {...{ title, preset, design }}
            load={() => call(api.GET("/api/gallery/{id}/sunlight", byId(id)))}
          />
        ) : (
          <Inspector title={title} preset={preset} optimum={data.optimum} design={design} />
        )}
        <FamilyTree
          subject={id}
          load={(limit) =>
            call(
              api.GET("/api/gallery/{id}/family", { params: { path: { id }, query: { limit } } }),
            )
          }
        />
      </ShownHeadline.Provider>
      <DesignRules
        design={design}
        load={() => call(api.GET("/api/gallery/{id}/readable", byId(id)))}
      />
      {dialog === "share" && (
        <Dialog title="Share this design" onClose={() => setDialog(null)}>
          <SharedAddress path={data.url} />
        </Dialog>
      )}
      {dialog === "unpublish" && (
        <ConfirmDialog
          title="Take it out of the gallery?"
          action="Unpublish"
          onConfirm={() =>
            call(api.DELETE("/api/gallery/{id}", byId(id))).then(() => navigate("/"))
          }
          onClose={() => setDialog(null)}
        >
          Its address will stop working. Your run, and forks that others have made, stay as they
          are.
        </ConfirmDialog>
      )}
    </Page>
  );
}
