import { navigate } from "../address";
import { api, byId, call, type Headline, presetOf, type Study } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { StudyChart, VALUE_COLOURS } from "../charts/StudyChart";
import { RenameAndDelete } from "../controls/RenameAndDelete";
import { attempt, changes } from "../controls/Toast";
import { count, isolated, number } from "../format";
import { useRefresh } from "../project/work";
import { Page, PendingPage } from "../site/Page";
import { meritLabel, meritText } from "../viewer/headline";
import { RunThumbnail } from "../viewer/Thumbnail";
import { progressOf } from "./Studies";

type Finding = Study["findings"][number];
type Quartiles = NonNullable<Finding["best"]>;

function labelOf({ value }: Finding): string {
  if (typeof value === "boolean") return String(value);
  return typeof value === "string" ? isolated(value) : number(value);
}

function quartilesText({ lower, upper }: Quartiles, headline: Headline | null): string {
  const ends = headline?.is_reciprocal ? [upper, lower] : [lower, upper];
  return ends.map((fitness) => meritText(fitness, headline)).join(" to ");
}

function Findings({ study, setting }: { study: Study; setting: string }) {
  const { findings, headline } = study;
  const medianText = ({ median }: Quartiles) =>
    headline ? meritText(median, headline) : number(median);
  const titles = ["Median best", "Quartiles", "Mean time", "Mean rewrites", "Mean length"];
  return (
    <div class="scrolls">
      <table class="study-table">
        <thead>
          <tr>
            {[setting, ...titles].map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {findings.map(({ best, ...finding }, place) => (
            <tr key={place}>
              <td>
                <i style={{ background: VALUE_COLOURS[place] }} />
                {labelOf(findings[place])}
              </td>
              <td>{best ? medianText(best) : "waiting"}</td>
              <td>{best && quartilesText(best, headline)}</td>
              <td>{number(finding.mean_seconds)} s</td>
              <td>{number(finding.mean_rewrites)}</td>
              <td>{count(Math.round(finding.mean_length), "command")}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Runs({ finding, setting }: { finding: Finding; setting: string }) {
  return (
    <section>
      <h2>
        {setting} {labelOf(finding)}
      </h2>
      <div class="trials">
        {finding.runs.map((run) => (
          <a key={run.id} href={run.url} title={run.message}>
            <RunThumbnail
              run={run.state === "finished" || run.state === "paused" ? run : undefined}
            />
            <span class="soft">
              Seed {run.seed} ·{" "}
              {run.state === "finished"
                ? `${meritLabel(run.headline).toLowerCase()} ${meritText(run.best?.fitness ?? null, run.headline)}`
                : run.state}
              {run.best?.feasible === false && ", none meets the limits"}
            </span>
          </a>
        ))}
      </div>
    </section>
  );
}

export function StudyPage({ id }: { id: string }) {
  const target = byId(id);
  const loaded = useLoaded(`${id} ${changes.value}`, async () => {
    const study = await call(api.GET("/api/studies/{id}", target));
    return { study, preset: await presetOf(study) };
  });
  const project = useLoaded(loaded.data?.study.project_id ?? null, () =>
    call(api.GET("/api/projects/{id}", byId(loaded.data?.study.project_id ?? ""))),
  );
  useRefresh(loaded, ({ study }) => study.active);
  if (!loaded.data) return <PendingPage error={loaded.error} />;

  const { study, preset } = loaded.data;
  const setting = preset.fields.find(({ name }) => name === study.setting)?.title ?? study.setting;
  const command = study.active ? "pause" : "resume";
  return (
    <Page title={study.title} trail={project.data && [project.data]} class="gallery">
      <div class="heading">
        <div>
          <h1 dir="auto">{study.title}</h1>
          <p class="status">
            <span>{preset.title}</span>
            <span role="status">{progressOf(study)}</span>
          </p>
        </div>
        <div class="actions">
          <RenameAndDelete
            kind="study"
            title={study.title}
            rename={(title) => call(api.PATCH("/api/studies/{id}", { ...target, body: { title } }))}
            remove={() =>
              call(api.DELETE("/api/studies/{id}", target)).then(() =>
                navigate(`/projects/${study.project_id}`),
              )
            }
            restore={() => call(api.POST("/api/studies/{id}/restore", target))}
          />
          {study.finished < study.runs && (
            <button
              type="button"
              class="primary"
              onClick={() => attempt(() => call(api.POST(`/api/studies/{id}/${command}`, target)))}
            >
              {study.active ? "Pause" : "Resume"}
            </button>
          )}
        </div>
      </div>
      <div class="panel">
        <p class="soft">
          The best {meritLabel(study.headline).toLowerCase()}
          {study.headline && ` (${study.headline.measure.unit})`} in each generation. A line is the
          median of one value's runs, and its band covers the middle half of them.
        </p>
        <StudyChart findings={study.findings} headline={study.headline} />
        <Findings study={study} setting={setting} />
        <p class="soft">
          Rewrites are a design's steps of growth, and its length is the number of commands that
          they produce.
        </p>
      </div>
      {study.findings.map((finding, place) => (
        <Runs key={place} finding={finding} setting={setting} />
      ))}
    </Page>
  );
}
