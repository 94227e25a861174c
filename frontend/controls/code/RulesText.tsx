import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { NotLoaded } from "../NotLoaded";
import type { Language, Mark, RulesEditor } from "./codeMirror";

interface Props {
  text: string;
  onEdit?(text: string): void;
  marks?: Mark[];
  language?: Language;
  /** For the element that is typed into. */
  attributes?: Record<string, string>;
  /** Whether to bring the first mark into view. Not for marks that come while someone types. */
  goesToMarks?: boolean;
}

export function RulesText(props: Props) {
  const { text, onEdit, marks, language = "Rules", attributes, goesToMarks } = props;
  const box = useRef<HTMLDivElement>(null);
  const [editor, setEditor] = useState<RulesEditor | null>(null);
  const [hasFailed, setHasFailed] = useState(false);

  useEffect(() => {
    const made = import("./codeMirror").then(({ RulesEditor }) => {
      const created = box.current && new RulesEditor(box.current, language, onEdit);
      setEditor(created);
      return created;
    });
    made.catch(() => setHasFailed(true));
    return () => void made.then((created) => created?.destroy(), console.error);
  }, []);
  // At once: later, a text that typing has overtaken would replace what was typed.
  useLayoutEffect(() => editor?.setText(text), [editor, text]);
  useEffect(() => {
    if (marks) editor?.setMarks(marks);
    if (goesToMarks && marks?.[0]?.line) editor?.goToLine(marks[0].line);
  }, [editor, marks]);
  // At once too, since a dialog looks for what is invalid before the page is painted.
  useLayoutEffect(
    () => attributes && editor?.setAttributes(attributes),
    [editor, JSON.stringify(attributes)],
  );

  if (hasFailed) return <NotLoaded what="The text" class="note" />;
  return <div ref={box} class="rules-text" />;
}
