/** Highlighting for rules and briefs. The server's parser alone decides what is valid. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const KEYWORD = /^(lattice|arithmetic|start|rewrites|species|box|polygon|bits)\b/;
const COMMAND =
  /^(forward|backward|skip|clockwise|counterclockwise|left|right|up|down|POS[1-6]|F[12]?|[fbLRv])$/;

interface State {
  /** How many parentheses are open; inside them, names are parameters. */
  depth: number;
  /** Whether names are plain words here: in a condition, or after `lattice` or `arithmetic`. */
  plain: boolean;
  /** Whether the line has had only blanks so far. */
  blank: boolean;
}

const rules = StreamLanguage.define<State>({
  startState: () => ({ depth: 0, plain: false, blank: true }),
  token(stream, state) {
    if (stream.sol()) Object.assign(state, { depth: 0, plain: false, blank: true });
    if (stream.eatSpace()) return null;
    const first = state.blank;
    state.blank = false;
    if (stream.match(/^#.*/)) return "comment";
    if (first && stream.match(KEYWORD)) {
      state.plain = stream.current() !== "start";
      return "keyword";
    }
    if (stream.match(/^(--?>|=>?|→|:)/)) {
      state.plain = stream.current() === ":";
      return "keyword";
    }
    if (stream.match(/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i)) return "number";
    const symbolic = state.depth === 0 && !state.plain;
    if (stream.match(/^[A-Za-z_]\w*/)) {
      if (!symbolic) return null;
      return COMMAND.test(stream.current()) ? "atom" : "className";
    }
    const mark = stream.next() ?? "";
    if (mark === "(" || mark === ")") state.depth += mark === "(" ? 1 : -1;
    return symbolic && "<>^/\\".includes(mark) ? "atom" : "punctuation";
  },
  languageData: { commentTokens: { line: "#" } },
});

const toml = StreamLanguage.define({
  token(stream) {
    if (stream.sol() && stream.match(/^\[\[?[a-z][\w.]*\]\]?/)) return "keyword";
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^("[^"]*"?|'[^']*'?)/)) return "atom";
    if (stream.match(/^[-+]?\d[\w.]*/)) return "number";
    if (stream.match(/^\w+/)) return null;
    stream.next();
    return "punctuation";
  },
  languageData: { commentTokens: { line: "#" } },
});

const style = HighlightStyle.define([
  { tag: tags.comment, class: "code-comment" },
  { tag: tags.keyword, class: "code-keyword" },
  { tag: tags.number, class: "code-number" },
  { tag: tags.atom, class: "code-command" },
  { tag: tags.className, class: "code-symbol" },
  { tag: tags.punctuation, class: "code-mark" },
]);

export const rulesLanguage = [rules, syntaxHighlighting(style)];
export const briefLanguage = [toml, syntaxHighlighting(style)];
