/** A form for any problem's settings, made from the fields that the server describes. */
import type { ComponentChildren } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import type { ApiError, Field, Settings } from "../../api/client";
import { number, sentence } from "../../format";
import { FormDialog } from "../FormDialog";
import { EDITORS } from "./editors";
import { NumberedText } from "./NumberedText";

type AnyField = Field & { autocomplete?: "username" | "new-password" | "current-password" };

/** A field that belongs to a dialog and not to a problem. */
export function dialogField(name: string, title: string, changes: Partial<Field> = {}): Field {
  const flags = { main: true, live: true, multiline: false, optional: false };
  const blank = {
    description: "",
    group: "",
    unit: "",
    editor: "",
    only_with: [],
    named_values: {},
    choices: null,
    minimum: null,
    maximum: null,
  };
  return { name, title, type: "string", ...flags, ...blank, ...changes };
}

/** What a choice means, where its name is a word of the field. */
const GLOSSES: Record<string, string | undefined> = {
  isospatial: "packed balls",
  hex: "packed discs",
  revoke: "fewer rewrites",
  "wall-permeable": "with doors",
  "wall-permeable-space": "with doors",
};

interface InputProps {
  field: AnyField;
  text: string;
  cause?: string;
  locked: boolean;
  onEdit(text: string): void;
}

function range({ minimum, maximum }: Field): string {
  return minimum === null || maximum === null ? "" : ` ${number(minimum)} to ${number(maximum)}.`;
}

function SettingInput({ field, text, cause, locked, onEdit }: InputProps) {
  const id = useId();
  const shared = {
    id,
    value: text,
    disabled: locked,
    "aria-invalid": Boolean(cause),
    "aria-describedby": `${id}-help`,
    onInput: (event: Event) => onEdit((event.target as HTMLInputElement).value),
  };
  const Editor = EDITORS[field.editor] ?? (field.multiline ? NumberedText : undefined);
  // A text input keeps a typo for the server to explain; a number input would drop it unseen.
  const mode = field.type === "string" || (field.minimum ?? 0) < 0 ? "text" : "decimal";
  return (
    <div
      class={`field ${field.multiline || (field.type === "string" && !field.choices) ? "wide" : ""}`}
    >
      <label for={id}>
        {field.title} {field.unit && <span class="unit">{field.unit}</span>}
      </label>
      {Editor ? (
        <Editor {...{ id, field, text, cause, locked, onEdit }} />
      ) : field.choices ? (
        <select {...shared}>
          {field.choices.map((choice) => (
            <option key={choice} value={choice}>
              {GLOSSES[choice] ? `${choice} (${GLOSSES[choice]})` : choice}
            </option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          {...(field.autocomplete?.endsWith("password") ? { type: "password" } : { type: "text" })}
          autocomplete={field.autocomplete ?? "off"}
          inputMode={mode}
          dir="auto"
          placeholder={field.optional ? "none" : ""}
        />
      )}
      <small id={`${id}-help`} class={cause ? "error" : ""}>
        {cause ? sentence(cause) : field.description + range(field)}
      </small>
    </div>
  );
}

interface Props {
  title: string;
  action: string;
  fields: AnyField[];
  values: Settings;
  /** For a run that has started, whose other settings can be read but not changed. */
  onlyLive?: boolean;
  /** What the fields belong to. When it changes, what was edited is dropped. */
  subject?: string;
  /** Goes above the fields. */
  children?: ComponentChildren;
  /** Gets what was edited, as typed. */
  onSubmit(edited: Record<string, string>): Promise<unknown>;
  onClose(): void;
}

export function SettingsDialog({
  fields,
  values,
  onlyLive,
  onSubmit,
  subject,
  children,
  ...dialog
}: Props) {
  const [edited, setEdited] = useState<Record<string, string>>({});
  useEffect(() => setEdited({}), [subject]);
  const search = edited.search ?? values.search;
  const applies = (field?: Field) =>
    !field?.only_with.length || field.only_with.includes(String(search));
  const offered = fields.filter((field) => field.choices?.length !== 1 && applies(field));
  const submit = () => {
    const isShown = ([name]: string[]) => applies(fields.find((field) => field.name === name));
    return onSubmit(Object.fromEntries(Object.entries(edited).filter(isShown)));
  };
  const locked = (field: Field) => Boolean(onlyLive) && !field.live;
  const isMain = (field: Field) =>
    onlyLive ? field.live && ["", "Search", "Ending"].includes(field.group) : field.main;
  const groupOf = (field: Field) => (locked(field) ? "Fixed for this run" : field.group);
  const more = offered.filter((field) => !isMain(field)).sort((a, b) => +locked(a) - +locked(b));

  const inputs = (shown: Field[], error: ApiError | null) => (
    <div class="fields">
      {shown.map((field) => (
        <SettingInput
          key={field.name}
          field={field}
          text={edited[field.name] ?? String(values[field.name] ?? "")}
          cause={error?.causes.find((cause) => cause.field === field.name)?.cause}
          locked={locked(field)}
          onEdit={(text) => setEdited((before) => ({ ...before, [field.name]: text }))}
        />
      ))}
    </div>
  );

  return (
    <FormDialog {...dialog} onSubmit={submit}>
      {(error) => (
        <>
          {children && <div class="panel lead">{children}</div>}
          {inputs(offered.filter(isMain), error)}
          {more.length > 0 && (
            <details>
              <summary>More settings</summary>
              {[...new Set(more.map(groupOf))].map((group) => (
                <fieldset key={group}>
                  <legend>{group}</legend>
                  {inputs(
                    more.filter((field) => groupOf(field) === group),
                    error,
                  )}
                </fieldset>
              ))}
            </details>
          )}
        </>
      )}
    </FormDialog>
  );
}
