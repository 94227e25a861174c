/** A building's storeys: the plan of each, and a table of their areas. */
import type { Sunlight } from "../api/client";
import { number, percent } from "../format";
import { X, Z } from "../viewer/cells";
import { plansOf } from "./plans";
import type { Site } from "./site";

type Amounts = Omit<Sunlight["storeys"][number], "level_m">;

const MARGIN = 0.03; // Of a plan's longer side.
const COLUMNS = ["Storey", "Level, m", "Floor, m²", "Daylit, m²", "Daylit", "Windows", "Sunlit"];

function storeyName(storey: number): string {
  return storey ? `Storey ${storey}` : "Ground";
}

/** The part of the ground that plans show, as left, top, width and height. */
function planBox({ report, grid }: Site): number[] {
  const { outline } = report.surroundings;
  const xs = [grid.low[X], grid.high[X], ...outline.map(([x]) => x)];
  const zs = [grid.low[Z], grid.high[Z], ...outline.map(([, z]) => z)];
  const left = Math.min(...xs);
  const top = Math.min(...zs);
  const width = Math.max(...xs) - left;
  const height = Math.max(...zs) - top;
  const margin = MARGIN * Math.max(width, height);
  return [left - margin, top - margin, width + 2 * margin, height + 2 * margin];
}

function Plans({ site }: { site: Site }) {
  const { surroundings, storeys, unit_m } = site.report;
  const { low, high } = site.grid;
  const box = planBox(site).join(" ");
  const outline = surroundings.outline.join(" ");
  const size = [X, Z].map((axis) => number((high[axis] - low[axis]) * unit_m)).join(" × ");
  return (
    <section class="panel storey-plans" aria-label="Plans">
      <div class="heading">
        <h2>Plans</h2>
        <ul class="legend">
          <li>
            <i class="daylit" />
            daylit
          </li>
          <li>
            <i class="dark" />
            not daylit
          </li>
          <li>
            <i class="line windows" />
            window
          </li>
          <li>
            <svg viewBox="-8 -8 16 16" aria-hidden="true">
              <path d="M0-7 4 6 0 3-4 6z" transform={`rotate(${surroundings.north_deg})`} />
            </svg>
            north
          </li>
          <li>grid of {size} m</li>
        </ul>
      </div>
      <div class="sheets">
        {plansOf(site).map((plan, storey) => (
          <figure key={storey}>
            <svg viewBox={box} role="img" aria-label={`Plan: ${storeyName(storey)}`}>
              <polygon points={outline} />
              {Object.entries(plan).map(([part, path]) => (
                <path key={part} class={part} d={path} />
              ))}
            </svg>
            <figcaption class="soft">
              {storeyName(storey)} · {number(storeys[storey].floor_area_m2)} m²
            </figcaption>
          </figure>
        ))}
      </div>
    </section>
  );
}

function AreaRow({ name, level, amounts }: { name: string; level?: number; amounts: Amounts }) {
  const { floor_area_m2, daylit_area_m2, windows, sunlit_windows } = amounts;
  return (
    <tr>
      <th scope="row">{name}</th>
      <td>{level !== undefined && number(level)}</td>
      <td>{number(floor_area_m2)}</td>
      <td>{number(daylit_area_m2)}</td>
      <td>{percent(daylit_area_m2 / floor_area_m2)}</td>
      <td>{number(windows)}</td>
      <td>{number(sunlit_windows)}</td>
    </tr>
  );
}

function Areas({ storeys }: Sunlight) {
  const sum = (name: keyof Amounts) => storeys.reduce((total, each) => total + each[name], 0);
  const totals = {
    floor_area_m2: sum("floor_area_m2"),
    daylit_area_m2: sum("daylit_area_m2"),
    windows: sum("windows"),
    sunlit_windows: sum("sunlit_windows"),
  };
  return (
    <section class="panel areas" aria-label="Areas">
      <h2>Areas</h2>
      <div>
        <table>
          <thead>
            <tr>
              {COLUMNS.map((title) => (
                <th key={title}>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {storeys.map((each, storey) => (
              <AreaRow key={storey} name={storeyName(storey)} level={each.level_m} amounts={each} />
            ))}
          </tbody>
          <tfoot>
            <AreaRow name="Total" amounts={totals} />
          </tfoot>
        </table>
      </div>
    </section>
  );
}

export function Storeys({ site }: { site: Site }) {
  if (!site.report.storeys.length) return null;
  return (
    <>
      <Plans site={site} />
      <Areas {...site.report} />
    </>
  );
}
