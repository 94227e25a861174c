/** Rules beside their form. A rule that is pointed at, focused or tapped lights what it draws. */
import { useSignal } from "@preact/signals";
import { useMemo, useState } from "preact/hooks";
import type { FormData, Readable } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { count } from "../format";
import { LaidOutLine } from "../rules/LaidOutLine";
import type { Cells } from "../viewer/cells";
import { byLitRule, ownColouring, partsByRule } from "../viewer/colours";
import { FormView, useCells } from "../viewer/FormView";
import type { Orbit } from "../viewer/orbit";

const MOST_OPENED_UP = 10_000; // Small cells hide no faces, so more would be slow to draw.

function useLines(text: string) {
  const highlighted = useLoaded(text, async () =>
    (await import("../controls/code/language")).classesOf(text),
  );
  const classes = highlighted.current ? highlighted.data : undefined;
  return useMemo(() => {
    let next = 0;
    return text
      .split("\n")
      .slice(0, -1) // Nothing follows the last line's end.
      .map((line) => {
        const from = next;
        next += line.length + 1;
        return {
          head: line.startsWith("start") ? "the start line" : line.split(" ->")[0],
          code: <LaidOutLine key={from} text={line} from={from} classes={classes} />,
        };
      });
  }, [text, classes]);
}

function LitForm({ cells, lit, caption }: { cells: Cells; lit: number | null; caption: string }) {
  const orbit = useSignal<Orbit | null>(null);
  const shown = useMemo(() => {
    if (lit === null) return { cells, look: { colourOf: ownColouring(cells).of } };
    const { of, isLit } = byLitRule(cells, lit);
    const opensUp = !cells.planar && !cells.figure && cells.count <= MOST_OPENED_UP;
    return { cells: opensUp ? cells.shrunkExcept(isLit) : cells, look: { colourOf: of } };
  }, [cells, lit]);
  return (
    <div class="stage">
      <FormView {...shown} orbit={orbit} label="What the rules draw" focusable />
      <span class="caption">{caption}</span>
    </div>
  );
}

export function RulesBesideForm({ readable, form }: { readable: Readable; form: FormData }) {
  const lines = useLines(readable.text);
  const cells = useCells(form);
  const drawn = useMemo(() => partsByRule(cells), [cells]);
  const [pointed, setPointed] = useState<number | null>(null);
  const [held, setHeld] = useState<number | null>(null);
  const lit = pointed ?? held;
  const ruleLines = readable.rule_lines;
  const amount = (rule: number) => count(drawn.get(rule) ?? 0, cells.figure ? "part" : "cell");
  const caption =
    lit === null
      ? "Point at a rule, or tap it, to light what it draws"
      : `${amount(lit)} from ${lines[ruleLines[lit] - 1].head}`;

  return (
    <div class={ruleLines.length ? "rules-beside-form" : ""}>
      {ruleLines.length > 0 && <LitForm cells={cells} lit={lit} caption={caption} />}
      <ul class="rule-lines" aria-label="Rules">
        {lines.map(({ head, code }, at) => {
          const rule = ruleLines.indexOf(at + 1);
          if (rule < 0) return <li key={at}>{code}</li>;
          return (
            // biome-ignore lint/a11y/useKeyWithClickEvents: its button takes the keys.
            <li
              key={at}
              class={rule === lit ? "rule lit" : "rule"}
              onPointerEnter={({ pointerType }) => pointerType === "mouse" && setPointed(rule)}
              onPointerLeave={() => setPointed(null)}
              onClick={() => setHeld(rule === held ? null : rule)}
            >
              {code}
              <button
                type="button"
                class="quiet"
                aria-pressed={rule === held}
                aria-label={`Light ${amount(rule)} from ${head}`}
                onFocus={({ currentTarget }) =>
                  currentTarget.matches(":focus-visible") && setPointed(rule)
                }
                onBlur={() => setPointed(null)}
              >
                {amount(rule)}
              </button>
            </li>
          );
        })}
      </ul>
    </div>
  );
}
