/** Highlighting for rules and briefs. The server's parser alone decides what is valid. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { highlightTree, tags } from "@lezer/highlight";

const KEYWORD = /^(lattice|arithmetic|start|rewrites|species|box|polygon|bits)\b/;
const COMMAND =
  /^(forward|backward|skip|clockwise|counterclockwise|left|right|up|down|POS[1-6]|F[12]?|[fbLRv])$/;

const CONTINUOUS_KEYWORD =
  /^(lattice|start|rewrites|angle|width|seed|palette|define|ignore|draw)\b/;
const CONTINUOUS_COMMAND = new RegExp(
  `^(${[
    "forward|backward|skip|stroke|glide|left|right|up|down|clockwise|counterclockwise|[FfbLRv]",
    "level|mirror|swap_heading|wiggle|(set|scale)_(step|width|angle)|colour|next_colour",
    "relative_width|tropism|bend|droop|begin_polygon|vertex|end_polygon|cut",
  ].join("|")})$`,
);
const BEFORE_SYMBOLS = ["start", "ignore", "draw"];

interface State {
  /** Whether the text has said `lattice continuous`. */
  continuous: boolean;
  /** The keyword that this line began with, if any. */
  keyword: string;
  /** Whether the line has had its arrow. Before that, < and > set contexts apart. */
  pastArrow: boolean;
  /** How many parentheses are open; inside them, names are parameters. */
  depth: number;
  /** Whether names are plain words here: in a condition, or after most keywords. */
  plain: boolean;
  /** Whether the line has had only blanks so far. */
  blank: boolean;
}

const NEW_LINE = { keyword: "", pastArrow: false, depth: 0, plain: false, blank: true };

const rules = StreamLanguage.define<State>({
  startState: () => ({ continuous: false, ...NEW_LINE }),
  token(stream, state) {
    if (stream.sol()) Object.assign(state, NEW_LINE);
    if (stream.eatSpace()) return null;
    const first = state.blank;
    state.blank = false;
    if (stream.match(/^#.*/)) return "comment";
    if (first && stream.match(state.continuous ? CONTINUOUS_KEYWORD : KEYWORD)) {
      state.keyword = stream.current();
      state.plain = !BEFORE_SYMBOLS.includes(state.keyword);
      state.pastArrow = state.keyword !== "draw";
      if (state.keyword === "lattice") {
        state.continuous = Boolean(stream.match(/^\s+continuous\b/, false));
      }
      return "keyword";
    }
    if (state.keyword === "palette" && stream.match(/^\w+/)) return "number";
    if (state.keyword === "define" && stream.eat("=")) return "punctuation";
    if ((state.plain || state.depth > 0) && stream.match(/^[<>=!]=/)) return "punctuation";
    if (stream.match(/^(--?>|=>?|→|:)/)) {
      state.plain = stream.current() === ":";
      state.pastArrow ||= !state.plain;
      return "keyword";
    }
    if (stream.match(/^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i)) return "number";
    const symbolic = state.depth === 0 && !state.plain;
    if (stream.match(/^[A-Za-z_]\w*/)) {
      if (!symbolic) return null;
      return (state.continuous ? CONTINUOUS_COMMAND : COMMAND).test(stream.current())
        ? "atom"
        : "className";
    }
    const mark = stream.next() ?? "";
    if (mark === "(" || mark === ")") state.depth += mark === "(" ? 1 : -1;
    return symbolic && state.pastArrow && "<>^/\\".includes(mark) ? "atom" : "punctuation";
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

/** The CSS class of each character of rule text, for highlighting it outside an editor. */
export function classesOf(text: string): string[] {
  const classes = new Array<string>(text.length);
  highlightTree(rules.parser.parse(text), style, (from, to, name) => classes.fill(name, from, to));
  return classes;
}

export const rulesLanguage = [rules, syntaxHighlighting(style)];
export const briefLanguage = [toml, syntaxHighlighting(style)];
