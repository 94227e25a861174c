/** Two to four designs from any runs. The address holds them, the view and the title. */
import { useEffect, useState } from "preact/hooks";
import { choiceQuery, query, setQuery } from "../address";
import { me } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import { RenameDialog } from "../controls/RenameDialog";
import { Page, PendingPage } from "../site/Page";
import { Comparison } from "./Comparison";
import { collected, discard } from "./collected";
import { loadColumn } from "./columns";
import { useSheet } from "./printing";
import { MOST_COMPARED } from "./references";

const USUAL_TITLE = "Comparison of designs";
const MAX_TITLE = 120;
const SCALES = { one: "One scale", each: "Fit each" };

export function ComparePage() {
  const [isRenaming, setRenaming] = useState(false);
  const named = (query("designs") ?? collected.value.join(",")).split(",").filter(Boolean);
  const references = named.slice(0, MOST_COMPARED);
  const designs = named.join(",");
  useEffect(() => setQuery({ designs }), [designs]);
  const { data: columns, error } = useLoaded(`${references} ${me.value?.username ?? ""}`, () =>
    Promise.all(references.map(loadColumn)),
  );
  useSheet();
  if (!columns) return <PendingPage error={error} />;

  const title = query("title")?.trim().slice(0, MAX_TITLE) || USUAL_TITLE;
  const scale = choiceQuery("scale", ["one", "each"], "one");
  const remove = (place: number) => {
    const { reference } = columns[place];
    discard(reference);
    setQuery({ designs: named.filter((_, at) => at !== named.indexOf(reference)).join(",") });
  };
  return (
    <Page title={title} class="compare">
      <div class="heading">
        <h1 dir="auto">{title}</h1>
        <p class="dated">{new Date().toLocaleDateString("en-GB", { dateStyle: "long" })}</p>
        {columns.length > 0 && (
          <div class="actions">
            <Choices
              label="Scale"
              choices={["one", "each"]}
              titleOf={(choice) => SCALES[choice]}
              value={scale}
              onChoose={(to) => setQuery({ scale: to === "one" ? null : to })}
            />
            <button type="button" onClick={() => setRenaming(true)}>
              Rename
            </button>
            <button type="button" class="primary" onClick={() => print()}>
              Print
            </button>
          </div>
        )}
      </div>
      {error && <p class="note">{error.message}</p>}
      {named.length > MOST_COMPARED && (
        <p class="note">
          This address names {named.length} designs. Only the first {MOST_COMPARED} are shown.
        </p>
      )}
      {columns.length < 2 && (
        <p class="advice">
          Choose two to four designs: press “Add to compare” beside each, or tick runs or starred
          designs on a project’s page.
        </p>
      )}
      {columns.length > 0 && (
        <Comparison columns={columns} fitsEach={scale === "each"} onRemove={remove} />
      )}
      {isRenaming && (
        <RenameDialog
          heading="Name this comparison"
          action="Rename"
          title={title}
          onSubmit={async (to) => setQuery({ title: to.trim() || null })}
          onClose={() => setRenaming(false)}
        />
      )}
    </Page>
  );
}
