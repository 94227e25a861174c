const ENTRIES = [
  ["lattice cubic", "Or isospatial, square or hex."],
  ["start A(4)", "What to grow from."],
  ["rewrites 5", "How many times the rules replace every symbol."],
  ["A(n) : n > 1 -> F(n) A(n - 1)", "A rule. The condition after the colon is optional."],
  ["forward(n) backward(n)", "Step n cells, filling them. F is short for forward."],
  ["F1(n) F2(n) skip(n)", "Fill with permeable cells, with space, or not at all."],
  ["left right up down", "Turn. A count turns that many times."],
  ["clockwise counterclockwise", "Roll."],
  ["[ … ]", "A branch: the turtle comes back to where it began."],
  ["{ … }(n)", "Repeat n times."],
  ["species enclosure", "In a pair, heads one rule set; species space heads the other."],
];

export function Reference() {
  return (
    <details class="record">
      <summary>The language in brief</summary>
      <dl class="reference">
        {ENTRIES.map(([code, meaning]) => (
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
