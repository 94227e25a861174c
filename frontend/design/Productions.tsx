/** The production table of Zhang (2009): which successors growth used. */
import type { Design } from "../api/client";
import { count } from "../format";

export function Productions({ productions }: Pick<Design, "productions">) {
  if (productions.length < 2) return null;
  const symbols = [...new Set(productions.map(({ symbol }) => symbol))];
  const used = productions.filter((each) => each.used).length;
  return (
    <section class="panel" aria-label="Production table">
      <div class="heading">
        <h2>Production table</h2>
        <p class="soft">
          Each box is one rule of the full genome. Growth used {used} of{" "}
          {count(productions.length, "rule")}, shown filled.
        </p>
      </div>
      <ul class="productions scrolls">
        {symbols.map((symbol) => (
          <li key={symbol}>
            {symbol}
            {productions
              .filter((each) => each.symbol === symbol)
              .map(({ rule, used }, pair) => {
                const label = `${rule}, ${used ? "used" : "not used"}`;
                return (
                  <i
                    key={pair}
                    class={used ? "used" : ""}
                    role="img"
                    aria-label={label}
                    title={label}
                  />
                );
              })}
          </li>
        ))}
      </ul>
    </section>
  );
}
