const ON_LATTICES = [
  [
    "lattice cubic",
    "Cubes. Or isospatial (packed balls), square (flat), hex (packed discs), or continuous (lines at any angle).",
  ],
  ["start A(4)", "What to grow from."],
  ["rewrites 5", "How many times the rules replace every symbol."],
  ["A(n) : n > 1 -> F(n) A(n - 1)", "A rule. The condition after the colon is optional."],
  [
    "forward(n) backward(n)",
    "Move the turtle, a pen in space, n cells and fill them. F is short for forward, and n is 1 unless given.",
  ],
  [
    "F1(n) F2(n) skip(n)",
    "Step as forward does, filling with permeable cells (doors), with open space, or not at all.",
  ],
  [
    "left right up down",
    "Turn a quarter of a circle, or a sixth on hex. A count turns that many times.",
  ],
  ["clockwise counterclockwise", "Roll about the turtle's own length."],
  ["POS1 … POS6", "The six turns, as the breeding papers number them."],
  ["[ … ]", "A branch: the turtle comes back to where it began."],
  ["{ … }(n)", "Repeat n times."],
  ["species enclosure", "In a pair, heads one rule set; species space heads the other."],
];

const IN_OPEN_SPACE = [
  ["lattice continuous", "Draw lines at any angle. For cells: cubic, isospatial, square or hex."],
  ["angle 25", "Degrees in a turn that has no argument."],
  ["width 0.1", "The line's width at first. A plain step has length 1."],
  ["palette 7a5a3a 4c9a3f", "Lines begin in the first colour, and polygons in the second."],
  ["define r = 0.8", "A named constant."],
  ["start A(4)", "What to grow from."],
  ["rewrites 5", "How many times the rules replace every symbol."],
  ["A(s) : s > 1 -> F(s) A(s * r)", "A rule. The first that matches applies."],
  ["B < A > C -> F", "Only after B and before C. An ignore line names symbols to pass over."],
  ["A -> F A : 0.3", "By chance, among the rules that have one. A seed line fixes the draws."],
  ["draw A -> F", "What a symbol draws, after the last rewrite."],
  [
    "forward(l) backward(l) skip(l)",
    "Draw a segment, or move without one. F is short for forward.",
  ],
  ["left(a) right(a) up(a) down(a)", "Turn and pitch, in degrees."],
  ["clockwise(a) counterclockwise(a)", "Roll. level rolls until the turtle's left is horizontal."],
  ["wiggle(a)", "Turn, pitch and roll at random, by up to a."],
  ["set_width(w) scale_width(k)", "Change the width. Step and angle have the same two commands."],
  ["colour(i) next_colour", "Choose from the palette, counting from 0."],
  ["tropism(0, -1, 0, 0.2)", "Bend toward a direction after each segment. bend does so once."],
  ["begin_polygon … end_polygon", "A leaf. Each move between them adds a corner, as does vertex."],
  ["[ … ]", "A branch: the turtle comes back as it was. cut drops the rest of one."],
  ["{ … }(n)", "Repeat n times."],
  ["+ - * / % ^ < > == != && || !", "Also sin, cos, sqrt, exp, log, min, max, random and others."],
];

export function Reference({ isContinuous }: { isContinuous: boolean }) {
  return (
    <details class="record">
      <summary>The language in brief</summary>
      <dl class="reference">
        {(isContinuous ? IN_OPEN_SPACE : ON_LATTICES).map(([code, meaning]) => (
          <div key={code}>
            <dt>
              <code>{code}</code>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </details>
  );
}
