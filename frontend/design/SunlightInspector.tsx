/** A building in the large: its shadows, hours of sun, limits, plans and areas. */
import { useCallback, useMemo } from "preact/hooks";
import { choiceQuery, query, setQuery } from "../address";
import type { Design, Preset, Sunlight } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Choices } from "../controls/Choices";
import { Slider } from "../controls/Slider";
import { number } from "../format";
import { clockTime, nearestSun, sunPlace } from "../sunlight/clock";
import { Storeys } from "../sunlight/Storeys";
import { type Site, siteOf } from "../sunlight/site";
import { NEIGHBOUR, OUTLINE, PROTECTED, SiteModel } from "../sunlight/siteModel";
import { css } from "../viewer/colours";
import { Caveats, Limits } from "../viewer/Findings";
import { Notes } from "../viewer/Growth";
import { ModelView } from "../viewer/ModelView";
import { defaultOrbit, useOrbitInUrl } from "../viewer/orbit";
import { Scale } from "../viewer/Scale";
import { Scores } from "../viewer/Scores";
import { PendingInspector } from "./PendingInspector";

const SHOWS = ["shadows", "hours"] as const;
const TITLES = { shadows: "Shadows", hours: "Sun hours" };

interface Props {
  title: string;
  preset: Preset;
  design: Design;
}

function HourSlider({ report, place }: { report: Sunlight; place: number }) {
  const { suns, day, surroundings } = report;
  const sun = suns[place];
  const time = `${clockTime(sun.hour)} solar time`;
  return (
    <div class="hour">
      <b>{time}</b>
      <Slider
        label="Hour"
        max={suns.length - 1}
        value={place}
        valueText={time}
        onSlide={(to) => setQuery({ hour: Number(suns[to].hour.toFixed(2)) })}
      />
      <p class="soft">
        {day}. The sun is {sunPlace(sun, surroundings.north_deg)}.
      </p>
    </div>
  );
}

function Legend({ site, showsHours }: { site: Site; showsHours: boolean }) {
  const { extrusions, triangles } = site.report.surroundings;
  return (
    <div class="legend with-scale">
      {showsHours && <Scale label="Sun" unit="hours of sun" most={site.mostHours} />}
      {!showsHours && site.protectedPoints.length > 0 && (
        <span>
          <i style={{ background: css(PROTECTED) }} />
          protected
        </span>
      )}
      {(extrusions.length > 0 || triangles !== "") && (
        <span>
          <i style={{ background: css(NEIGHBOUR), boxShadow: "0 0 0 1px var(--faint)" }} />
          neighbours
        </span>
      )}
      <span>
        <i class="line" style={{ background: OUTLINE }} />
        site
      </span>
    </div>
  );
}

/** The model and its controls, which the URL holds. */
function SiteViewer({ title, site }: { title: string; site: Site }) {
  const { report } = site;
  const orbit = useOrbitInUrl();
  const show = choiceQuery("show", SHOWS, "shadows");
  const showsHours = show === "hours";
  const place = nearestSun(report.suns, query("hour"));
  const sun = showsHours ? undefined : report.suns.at(place);
  const build = useCallback(() => new SiteModel(site), [site]);
  const adjust = useCallback(
    (model: SiteModel) => {
      model.sun = sun?.direction;
      model.showsHours = showsHours;
    },
    [sun, showsHours],
  );
  const home = defaultOrbit(site.cells);
  return (
    <div class="viewer stays-in-sight">
      <div class="stage">
        <ModelView {...{ build, adjust, home, orbit }} label={title} focusable />
        <div class="colour-controls">
          <div class="actions">
            <Choices
              label="Show"
              choices={SHOWS}
              value={show}
              titleOf={(name) => TITLES[name]}
              onChoose={(name) => setQuery({ show: name })}
            />
          </div>
          <Legend site={site} showsHours={showsHours} />
        </div>
      </div>
      {sun ? (
        <HourSlider report={report} place={place} />
      ) : (
        <p class="soft">
          {report.day}.{" "}
          {report.suns.length
            ? `Hours of direct sun at the middle of each patch, of ${number(report.day_h)} in all.`
            : "The sun does not rise on this day."}
        </p>
      )}
    </div>
  );
}

function ProtectedPlaces({ places }: { places: Sunlight["protected"] }) {
  if (!places.length) return null;
  return (
    <section class="findings" aria-label="Least sun at protected places">
      <h2>Least sun at protected places</h2>
      <ul>
        {places.map(({ name, least_h, least_unbuilt_h }, place) => (
          <li key={place} class="limit">
            <bdi>{name || `Place ${place + 1}`}</bdi>
            <b>{number(least_h)} h</b>
            <span class="soft">{number(least_unbuilt_h)} h with nothing on the site</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

function Inspection({ title, preset, design, site }: Props & { site: Site }) {
  const storeys = useMemo(() => <Storeys site={site} />, [site]);
  return (
    <>
      <div class="beside">
        <SiteViewer title={title} site={site} />
        <aside>
          <Notes notes={design.notes} />
          <Scores {...design} preset={preset} optimum={null} explained />
          <Limits {...site.report} />
          <ProtectedPlaces places={site.report.protected} />
          <Caveats {...site.report} />
        </aside>
      </div>
      {storeys}
    </>
  );
}

export function SunlightInspector({ load, ...props }: Props & { load(): Promise<Sunlight> }) {
  const { design } = props;
  const { data, error, current } = useLoaded(`${design.generation}/${design.index}`, async () =>
    siteOf(await load()),
  );
  if (data && current && !error) return <Inspection {...props} site={data} />;
  return <PendingInspector error={error}>Following the sun…</PendingInspector>;
}
