/** Renaming and deleting, for a run, a study or a project. */
import { useState } from "preact/hooks";
import { isolated } from "../format";
import { ConfirmDialog } from "./FormDialog";
import { RenameDialog } from "./RenameDialog";
import { changes, showToast } from "./Toast";

interface Props {
  kind: "run" | "project" | "study";
  title: string;
  rename(title: string): Promise<unknown>;
  remove(): Promise<unknown>;
  restore(): Promise<unknown>;
}

export function RenameAndDelete({ kind, title, rename, remove, restore }: Props) {
  const [dialog, setDialog] = useState<"Rename" | "Delete" | null>(null);
  const onClose = () => setDialog(null);
  const isRun = kind === "run";
  const confirmed = async () => {
    await remove();
    changes.value++;
    showToast(`Deleted “${isolated(title)}”.`, restore);
  };
  return (
    <div class={isRun ? "actions small" : "actions"}>
      {(["Rename", "Delete"] as const).map((action) => (
        <button
          key={action}
          type="button"
          class={isRun ? "quiet" : ""}
          aria-description={title}
          onClick={() => setDialog(action)}
        >
          {isRun ? action : `${action} ${kind}`}
        </button>
      ))}
      {dialog === "Rename" && (
        <RenameDialog
          heading={`Rename the ${kind}`}
          action="Rename"
          title={title}
          onSubmit={(name) => rename(name).then(() => changes.value++)}
          onClose={onClose}
        />
      )}
      {dialog === "Delete" && (
        <ConfirmDialog
          title={`Delete “${isolated(title)}”?`}
          action="Delete"
          onConfirm={confirmed}
          onClose={onClose}
        >
          Links to it stop working, and its designs leave the gallery. Forks that others have made
          stay whole. You can restore it for 30 days.
        </ConfirmDialog>
      )}
    </div>
  );
}
