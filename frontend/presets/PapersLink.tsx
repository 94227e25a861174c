import { inProject } from "../address";
import { cardPicture } from "./links";

const PICTURES = ["table-paper", "connectivity-isospatial", "subshapes", "family-table", "shape"];

/** Leads to the papers' page, with a result from each paper. */
export function PapersLink() {
  return (
    <section class="papers-link">
      <div>
        <h2>
          <a class="covers" href={inProject("/papers")}>
            The papers' experiments
          </a>
        </h2>
        <p>
          Formgarden grew out of five papers. Rerun their tables, rooms, emerging shapes, families
          and beams.
        </p>
      </div>
      <div class="strip">
        {PICTURES.map((name) => (
          <img key={name} src={cardPicture(name)} alt="" loading="lazy" />
        ))}
      </div>
    </section>
  );
}
