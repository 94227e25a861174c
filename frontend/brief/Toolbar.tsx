/** Beginning again, opening and saving a brief's file, and undoing. */
import { useEffect } from "preact/hooks";
import { api, call, type Preset } from "../api/client";
import { ActionMenu } from "../controls/ActionMenu";
import { OpenFile, sending } from "../controls/OpenFile";
import { type Kind, textOf } from "./content";
import { draftOf, EMPTY_SITES } from "./drafts";
import { Menu } from "./inputs";
import type { Editing } from "./useBrief";

function save({ text, content }: Editing): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  const download = `${textOf(content?.title) || "brief"}.toml`;
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

interface Props {
  editing: Editing;
  kind: Kind;
  examples: Preset[];
}

export function Toolbar({ editing, kind, examples }: Props) {
  const { undo, redo, replace } = editing;
  useEffect(() => {
    const press = (event: KeyboardEvent) => {
      const isTyping = (event.target as Element).closest("input[type=text], .cm-editor");
      if (isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
      event.preventDefault();
      (event.shiftKey ? redo : undo)?.();
    };
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  }, [undo, redo]);

  const open = async (file: File) =>
    replace((await call(api.POST("/api/imports/brief", sending(file)))).text);
  return (
    <div class="actions">
      <Menu
        label="Kind"
        value={kind}
        options={{ structure: "A structure", building: "A building" }}
        onChoose={(chosen) => {
          const { text, edits } = draftOf(chosen as Kind);
          replace(text, edits);
        }}
      />
      <ActionMenu
        label="Begin with"
        prompt="Begin with…"
        onChoose={(chosen) => {
          const example = examples.find(({ name }) => name === chosen);
          replace(example ? String(example.settings.brief) : EMPTY_SITES[kind]);
        }}
      >
        <option value="empty">An empty site</option>
        {examples.map(({ name, title }) => (
          <option key={name} value={name}>
            {title}
          </option>
        ))}
      </ActionMenu>
      <OpenFile title="Open" accept=".toml,.txt" onOpen={open} />
      <button type="button" onClick={() => save(editing)}>
        Save
      </button>
      <button type="button" disabled={!undo} onClick={undo}>
        Undo
      </button>
      <button type="button" disabled={!redo} onClick={redo}>
        Redo
      </button>
    </div>
  );
}
