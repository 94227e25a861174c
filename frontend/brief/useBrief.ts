/**
 * The brief being edited. Its text is the truth: an edit by form shows at once, and the server
 * writes it into the text, where comments and unknown keys stay as they are.
 */
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { query, setQuery } from "../address";
import { api, type Checked, call } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { type Edit, edited, type Table } from "./content";
import { type Draft, kindOf, saveDraft } from "./drafts";

const UNDO_STEPS = 100;
const REST_MS = 120;

interface Version extends Draft {
  /** The values to show until the server has answered. */
  content?: Table;
  /** Whether it was typed. A spell of typing is one step to undo. */
  isTyped?: boolean;
}

export interface Editing {
  text: string;
  content: Table | undefined;
  /** The latest check, which is of this very brief only if `isChecked`. */
  checked: Checked | undefined;
  isChecked: boolean;
  error: Error | undefined;
  edit(...edits: Edit[]): void;
  type(text: string): void;
  replace(text: string, edits?: Edit[]): void;
  undo?(): void;
  redo?(): void;
}

export function useBrief(draft: Draft, earlier: Draft | null): Editing {
  const [history, setHistory] = useState({
    past: (earlier ? [earlier] : []) as Version[],
    present: draft as Version,
    future: [] as Version[],
    serial: 0,
  });
  const { past, present, future, serial } = history;
  const check = useLoaded(
    String(serial),
    () =>
      call(api.POST("/api/briefs/check", { body: { text: present.text, edits: present.edits } })),
    REST_MS,
  );
  const answer = check.current && !check.error ? check.data : undefined;
  const shown: Version = useMemo(() => {
    if (!answer) return present;
    return { ...present, text: answer.text, edits: [], content: answer.content ?? present.content };
  }, [present, answer]);

  // The text editor keeps its first callback, and an upload may end after other edits.
  const latest = useRef({ ...history, present: shown });
  latest.current = { ...history, present: shown };

  useEffect(() => {
    if (serial === 0) return;
    saveDraft(shown);
    const kind = kindOf(shown.text);
    const from = query("run") ?? query("from"); // Its designs can still be started from.
    setQuery({ run: null, from, example: null, kind: kind === "structure" ? null : kind });
  }, [shown]);

  function move(to: Omit<typeof history, "serial">) {
    latest.current = { ...to, serial: latest.current.serial + 1 };
    setHistory(latest.current);
  }

  function advance(next: Version) {
    const { past, present } = latest.current;
    const steps = next.isTyped && present.isTyped ? past : [...past, present].slice(-UNDO_STEPS);
    move({ past: steps, present: next, future: [] });
  }

  const undo = () =>
    move({ past: past.slice(0, -1), present: past[past.length - 1], future: [shown, ...future] });
  const redo = () => move({ past: [...past, shown], present: future[0], future: future.slice(1) });

  return {
    text: shown.text,
    content: shown.content,
    checked: check.data,
    isChecked: Boolean(answer),
    error: check.current ? check.error : undefined,
    edit(...edits) {
      const { text, edits: pending, content } = latest.current.present;
      const after = edits.reduce<unknown>(edited, content) as Table;
      advance({ text, edits: [...pending, ...edits], content: after });
    },
    type: (text) =>
      advance({ text, edits: [], content: latest.current.present.content, isTyped: true }),
    replace: (text, edits = []) => advance({ text, edits }),
    undo: past.length ? undo : undefined,
    redo: future.length ? redo : undefined,
  };
}
