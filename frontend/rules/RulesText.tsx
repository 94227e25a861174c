import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { NotLoaded } from "../controls/NotLoaded";
import type { Language, Mark, RulesEditor } from "./codeMirror";

interface Props {
  text: string;
  onEdit?(text: string): void;
  marks?: Mark[];
  language?: Language;
}

export function RulesText({ text, onEdit, marks, language = "Rules" }: Props) {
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
  useEffect(() => marks && editor?.setMarks(marks), [editor, marks]);

  if (hasFailed) return <NotLoaded what="The text" class="note" />;
  return <div ref={box} class="rules-text" />;
}
