/** CodeMirror, set up for rules or a brief. It is large, so `RulesText` loads it only when shown. */
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { forEachDiagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment, EditorState, Transaction } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { Cause } from "../../api/client";
import { briefLanguage, rulesLanguage } from "./language";

export type Mark = Cause & { severity: "error" | "warning" };

const LANGUAGES = { Rules: rulesLanguage, TOML: briefLanguage };

export type Language = keyof typeof LANGUAGES;

const fromPage = Annotation.define<true>();

function attributesOf(language: Language, more: Record<string, string>) {
  return EditorView.contentAttributes.of({ "aria-label": language, tabindex: "0", ...more });
}

const MISTAKEN = Decoration.line({ class: "mistaken" });

/** Tints each line that has an error. An underline of one word is easy to miss. */
const mistakenLines = EditorView.decorations.of(({ state }) => {
  const starts = new Set<number>();
  forEachDiagnostic(state, ({ severity }, from) => {
    if (severity === "error") starts.add(state.doc.lineAt(from).from);
  });
  const tints = [...starts].map((start) => MISTAKEN.range(start));
  return Decoration.set(tints, true);
});

export class RulesEditor {
  private readonly view: EditorView;
  private readonly attributes = new Compartment();

  /** Put an editor into `parent`. Without `onEdit` it is read-only. */
  constructor(
    parent: HTMLElement,
    private readonly language: Language,
    onEdit?: (text: string) => void,
  ) {
    const editing = [
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        const typed = transactions.some((transaction) => !transaction.annotation(fromPage));
        if (docChanged && typed) onEdit?.(state.doc.toString());
      }),
    ];
    const extensions = [
      LANGUAGES[language],
      lineNumbers(),
      bracketMatching(),
      EditorView.lineWrapping,
      this.attributes.of(attributesOf(language, {})),
      mistakenLines,
      onEdit ? editing : EditorState.readOnly.of(true),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  /** Replace the text. Undo brings the old text back, unless there was none. */
  setText(text: string): void {
    const { doc } = this.view.state;
    if (text === doc.toString()) return;
    const annotations = [fromPage.of(true), Transaction.addToHistory.of(doc.length > 0)];
    this.view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, annotations });
  }

  setMarks(marks: Mark[]): void {
    const { doc } = this.view.state;
    const diagnostics = marks.map(({ line, column, cause, severity }) => {
      const row = doc.line(Math.min(line ?? 1, doc.lines));
      const from = Math.min(row.from + (column ?? 1) - 1, row.to);
      const length = /^(\w+|.?)/.exec(doc.sliceString(from, row.to))?.[0].length ?? 0;
      return { from, to: from + length, severity, message: cause };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Set attributes of the element that is typed into, such as its label and description. */
  setAttributes(attributes: Record<string, string>): void {
    const effects = this.attributes.reconfigure(attributesOf(this.language, attributes));
    this.view.dispatch({ effects });
  }

  /** Put the cursor at the start of a line, and scroll to it. */
  goToLine(line: number): void {
    const { doc } = this.view.state;
    const anchor = doc.line(Math.min(line, doc.lines)).from;
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
  }

  destroy(): void {
    this.view.destroy();
  }
}
