import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { NameDialog } from "../account/Account";
import { designUrl, forgetKey, keyInAddress, query } from "../address";
import { api, byId, call, loadRun, me, type Preset, type Run, setupPage } from "../api/client";
import { staggerMs } from "../api/crowd";
import { RunFeed } from "../api/feed";
import { useLoaded } from "../api/useLoaded";
import { Ballot, useShowsBallot } from "../breeding/Ballot";
import { StateBadge } from "../controls/StateBadge";
import { CreditLine, changedTitles } from "../design/forking";
import { headline, number } from "../format";
import { Presenter } from "../presenter/Presenter";
import { Page, PendingPage, Refusal } from "../site/Page";
import { useLiveStars } from "../stars/store";
import { holdsStill } from "../taste/following";
import { meritLabel, meritText, ShownHeadline } from "../viewer/headline";
import { AutomaticRun } from "./AutomaticRun";
import { BredRun } from "./BredRun";
import { Operators } from "./Operators";
import { PluginNotice } from "./PluginNotice";
import { ChangeLog } from "./Records";
import { RunControls } from "./RunControls";

interface Props {
  run: Run;
  preset: Preset;
  reload(): void;
}

function Status(props: { feed: RunFeed; run: Run; preset: Preset; byEye: boolean }) {
  const { feed, run, preset, byEye } = props;
  const { id, state, message, generation, best, wait_at } = feed.run.value;
  const reconnecting = feed.connection.value === "reconnecting";
  const end = byEye ? "" : ` of ${number(wait_at ?? Number(run.settings.generations))}`;
  const room = feed.room.value;
  return (
    <p class="status">
      <span
        role="status"
        aria-live={byEye && !reconnecting && state !== "failed" ? "off" : "polite"}
      >
        <StateBadge state={reconnecting ? "reconnecting" : state} />
      </span>
      {best && <span class="generation">{`Generation ${number(generation)}${end}`}</span>}
      {best?.feasible && best.fitness !== null && (
        <a href={designUrl(id, best.generation, best.index)}>
          Best {meritLabel(run.headline).toLowerCase()} {meritText(best.fitness, run.headline)}
        </a>
      )}
      {best?.feasible === false && (
        <span class="error">No design {state === "finished" ? "was" : "is yet"} feasible</span>
      )}
      {!byEye && <span>Seed {run.seed}</span>}
      {!byEye && room && room.present > 1 && (
        <span title={room.abridged ? undefined : room.people.map(({ name }) => name).join(", ")}>
          {number(room.present)} people here
        </span>
      )}
      {setupPage(preset) === "/brief" && <a href={`/brief?run=${id}`}>Its brief</a>}
      <CreditLine credit={run.credit} changed={changedTitles(run, preset)} />
      {reconnecting && <span>The server is not answering. Nothing is lost.</span>}
      {!reconnecting && best && message && <span>{headline(message).first}</span>}
    </p>
  );
}

function LiveRun({ run, preset, reload }: Props) {
  const feed = useMemo(() => new RunFeed(run), []);
  const isPresenting = query("screen") === "presenter";
  useEffect(() => {
    feed.open(isPresenting);
    return () => feed.close();
  }, [isPresenting]);
  const summary = feed.run.value;
  useLiveStars(run.id, summary.stars_revision);
  const showsBallot = useShowsBallot(run, summary);
  // Someone else may have changed its settings, or revoked the better of my links.
  const role = feed.myRole() ?? run.role;
  const isFresh = useRef(true);
  useEffect(() => {
    const timer = isFresh.current ? undefined : setTimeout(reload, staggerMs());
    isFresh.current = false;
    return () => clearTimeout(timer);
  }, [summary.state, role]);
  const project = useLoaded(run.role === "owner" ? summary.project_id : null, () =>
    call(api.GET("/api/projects/{id}", byId(summary.project_id))),
  );
  const [askName, setAskName] = useState(run.role !== "owner" && !me.value?.name);

  if (feed.refusal.value) {
    return (
      <Page title={summary.title}>
        <Refusal message={feed.refusal.value} />
      </Page>
    );
  }
  if (isPresenting) return <Presenter feed={feed} run={run} />;
  const welcome = askName && (
    <NameDialog title="Welcome. What shall we call you?" onClose={() => setAskName(false)} />
  );
  if (showsBallot) {
    return (
      <Page title={summary.title} class="ballot">
        <Ballot feed={feed} run={run} preset={preset} />
        {welcome}
      </Page>
    );
  }
  const isStarting = run.settings.search === "by-eye" && summary.generation < 0;
  const byEye = summary.state === "waiting" || !preset.formula || isStarting || holdsStill(feed);
  const View = byEye ? BredRun : AutomaticRun;
  const study = project.data?.studies.filter(({ id }) => id === summary.study_id) ?? [];
  return (
    <Page title={summary.title} trail={project.data && [project.data, ...study]} class="run">
      <div class="heading">
        <div>
          <h1 dir="auto">{summary.title}</h1>
          <Status feed={feed} run={run} preset={preset} byEye={byEye} />
        </div>
        <div class="actions">
          {(byEye || run.settings.search === "by-eye") && (
            <a class="button" href={`${run.url}?screen=presenter`}>
              Present
            </a>
          )}
          <RunControls feed={feed} run={run} preset={preset} onChanged={reload} />
        </div>
      </div>
      <PluginNotice run={run} message={summary.message} />
      <View feed={feed} run={run} preset={preset} />
      {!byEye && (
        <Operators {...{ run, preset }} generation={summary.generation} onChanged={reload} />
      )}
      <ChangeLog run={run} preset={preset} />
      {welcome}
    </Page>
  );
}

export function RunPage({ id }: { id: string }) {
  const key = keyInAddress();
  const { data, error, reload } = useLoaded(`${id} ${key}`, async () => {
    if (key) {
      await call(api.POST("/api/runs/{id}/join", { ...byId(id), body: { key } }));
      forgetKey();
    }
    return loadRun(id);
  });
  if (key || !data) return <PendingPage error={error} />;
  return (
    <ShownHeadline.Provider value={data.run.headline}>
      <LiveRun {...data} reload={reload} />
    </ShownHeadline.Provider>
  );
}
