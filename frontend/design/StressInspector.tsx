/** A design that carries loads, in the large: its stresses, deflected shape and limits. */
import { useMemo } from "preact/hooks";
import { choiceQuery, integerQuery, query, setQuery } from "../address";
import type { Design, Preset, Stresses } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import { Slider } from "../controls/Slider";
import { count, isolated, number, sentence } from "../format";
import { exaggerations, peakGuide, shifting } from "../stresses/deflection";
import { type Analysed, analysed, greatest, type SolvedCase } from "../stresses/fields";
import { type Colouring, css, ownColouring, scaleColour } from "../viewer/colours";
import { Caveats, Limits } from "../viewer/Findings";
import { FormView, useCells } from "../viewer/FormView";
import { Notes } from "../viewer/Growth";
import type { Look } from "../viewer/model";
import { useOrbitInUrl } from "../viewer/orbit";
import { Scale } from "../viewer/Scale";
import { Scores } from "../viewer/Scores";
import { sideOf } from "../viewer/section";
import { PendingInspector } from "./PendingInspector";
import { cutInUrl, SectionPanel } from "./SectionPanel";

const FIELDS: Record<string, Field> = {
  stress: {
    label: "Stress",
    unit: "MPa",
    most: (solved) => solved.stressMpa,
    at: (solved, cell) => solved.stressAt(cell),
  },
  displacement: {
    label: "Displacement",
    unit: "mm",
    most: (solved) => solved.deflectionMm,
    at: (solved, cell) => solved.displacementAt(cell),
  },
};
const ALL_CASES = "all";

interface Field {
  label: string;
  unit: string;
  most(solved: SolvedCase): number;
  at(solved: SolvedCase, cell: number): number;
}

interface Props {
  title: string;
  preset: Preset;
  design: Design;
}

function caseTitle(report: Stresses, place: number): string {
  return isolated(report.cases[place].name) || `Case ${place + 1}`;
}

/** What the URL asks to see: a field or one of the problem's views, a case, an exaggeration. */
function choicesInUrl(design: Design, analysis: Analysed) {
  const { cases, loads } = analysis;
  const shows = [
    ...(cases.length ? Object.keys(FIELDS) : []),
    ...design.views.map(({ name }) => name),
  ];
  const show = choiceQuery("show", shows, shows[0]);
  const places = loads.map((_, place) => `${place}`);
  const asked = choiceQuery("case", places, places.length > 1 ? ALL_CASES : "0");
  const isShown = (_: unknown, place: number) => asked === ALL_CASES || asked === `${place}`;
  const shownCases = cases.filter(isShown);
  const factors = shownCases.length === 1 ? exaggerations(analysis, shownCases[0]) : [0];
  const usualStep = show === "displacement" ? factors.length - 2 : 0;
  const step = Math.max(Math.min(integerQuery("bend") ?? usualStep, factors.length - 1), 0);
  return {
    shows,
    show,
    places,
    asked,
    shownCases,
    shownLoads: loads.filter(isShown),
    factors,
    step,
  };
}

function Inspection({ title, preset, design, analysis }: Props & { analysis: Analysed }) {
  const { report } = analysis;
  const orbit = useOrbitInUrl();
  const { shows, show, places, asked, shownCases, shownLoads, factors, step } = choicesInUrl(
    design,
    analysis,
  );
  const field: Field | undefined = shownCases.length ? FIELDS[show] : undefined;
  const view = field ? undefined : design.views.find(({ name }) => name === show);
  const viewCells = useCells((view ?? design).form);
  const cells = view ? viewCells : analysis.cells;
  const most = field ? greatest(shownCases, field.most) : 0;
  const worst = shownCases.toSorted((one, other) => other.stressMpa - one.stressMpa).at(0);
  const cut = cutInUrl(cells);
  const opened = query("open") !== null;

  const colours = useMemo((): Colouring => {
    if (!field) return ownColouring(cells);
    const envelope = (cell: number) => greatest(shownCases, (solved) => field.at(solved, cell));
    return { of: (cell) => scaleColour(envelope(cell), most), legend: [] };
  }, [cells, show, asked]);
  const look = useMemo((): Look => {
    const shown = {
      colourOf: colours.of,
      shows: (cell: number) => !opened || sideOf(cells, cell, cut) <= 0,
    };
    if (view) return shown;
    const shiftOf = worst && step ? shifting(analysis, worst, factors[step]) : undefined;
    const supports = cells.viewStyle?.guides ?? [];
    const peak = worst && show === "stress" ? [peakGuide(cells, worst.peakCell, shiftOf)] : [];
    const frame = cells.frame([...supports, ...analysis.loads]);
    return { ...shown, shiftOf, frame, guides: [...supports, ...shownLoads, ...peak] };
  }, [colours, step, opened && `${cut.axis}${cut.at}`]);

  const guides = (look.guides ?? cells.viewStyle?.guides ?? []).filter(({ label }) => label);
  return (
    <div class="beside">
      <div class="viewer stays-in-sight">
        <div class="stage">
          <FormView cells={cells} look={look} orbit={orbit} label={title} focusable />
          <div class="colour-controls">
            <div class="actions">
              <Choices
                label="Show"
                choices={shows}
                value={show}
                titleOf={(name) =>
                  design.views.find((each) => each.name === name)?.title ?? sentence(name)
                }
                onChoose={(name) => setQuery({ show: name, bend: null })}
              />
              {!view && places.length > 1 && (
                <Choices
                  label="Load case"
                  choices={[ALL_CASES, ...places]}
                  value={asked}
                  titleOf={(place) =>
                    place === ALL_CASES ? "Worst of all" : caseTitle(report, +place)
                  }
                  onChoose={(place) => setQuery({ case: place })}
                />
              )}
            </div>
            <div class="legend with-scale">
              {field && <Scale label={field.label} unit={field.unit} most={most} />}
              {colours.legend
                .filter(({ line }) => !line)
                .map(({ label, colour }) => (
                  <span key={label}>
                    <i style={{ background: css(colour) }} />
                    {label}
                  </span>
                ))}
              {guides.map(({ label, colour }, place) => (
                <span key={place}>
                  <i class="line" style={{ background: colour }} />
                  {label}
                </span>
              ))}
            </div>
          </div>
        </div>
        <div class="replay">
          <div class="bending">
            {field && shownCases.length > 1 && (
              <span>Choose a load case to see its deflected shape.</span>
            )}
            {field && shownCases.length === 1 && (
              <>
                <span>
                  {step ? `Deflection drawn × ${number(factors[step])}` : "Drawn undeflected"}
                </span>
                <Slider
                  label="Exaggeration"
                  max={factors.length - 1}
                  value={step}
                  onSlide={(bend) => setQuery({ bend })}
                />
              </>
            )}
          </div>
          <p class="soft facts">
            {count(analysis.cells.count, "cell")} in {report.size}
          </p>
        </div>
      </div>
      <aside>
        <Notes notes={design.notes} />
        <Scores {...design} preset={preset} optimum={null} explained />
        <Limits {...report} />
        {worst && (
          <section class="findings" aria-label="Greatest stress">
            <h2>Greatest stress</h2>
            <p>
              {number(worst.stressMpa)} MPa of the material's {number(report.strength_mpa)}, in the
              cell at {worst.peakPlace}
              {places.length > 1 && `, under ${caseTitle(report, analysis.cases.indexOf(worst))}`}.
            </p>
          </section>
        )}
        <Caveats {...report} />
        <SectionPanel
          cells={cells}
          finalCells={cells}
          mode={null}
          colours={colours}
          cut={cut}
          zUp
        />
      </aside>
    </div>
  );
}

export function StressInspector({ load, ...props }: Props & { load(): Promise<Stresses> }) {
  const { design } = props;
  const { data, error, current } = useLoaded(`${design.generation}/${design.index}`, async () =>
    analysed(await load()),
  );
  if (data && current && !error) return <Inspection {...props} analysis={data} />;
  return <PendingInspector error={error}>Solving…</PendingInspector>;
}
