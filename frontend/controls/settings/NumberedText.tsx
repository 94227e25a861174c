/** A setting of many lines, with line numbers. The lines that a refusal names are marked. */
import { useMemo } from "preact/hooks";
import type { Mark } from "../code/codeMirror";
import { RulesText } from "../code/RulesText";
import type { EditorProps } from "./editorProps";

function marksIn(cause: string): Mark[] {
  return [...cause.matchAll(/\bline ([1-9]\d*)(?:, column (\d+))?/gi)].map(([, line, column]) => ({
    field: "",
    cause,
    line: Number(line),
    column: Number(column ?? 1),
    severity: "error",
  }));
}

export function NumberedText({ id, field, text, cause, locked, onEdit }: EditorProps) {
  const marks = useMemo(() => marksIn(cause ?? ""), [cause]);
  const attributes = {
    id,
    "aria-label": field.title,
    "aria-describedby": `${id}-help`,
    "aria-invalid": String(Boolean(cause)),
  };
  return (
    <RulesText
      {...{ text, marks, attributes }}
      language={field.editor === "brief" ? "TOML" : "Rules"}
      onEdit={locked ? undefined : onEdit}
      goesToMarks
    />
  );
}
