import type { ComponentChildren } from "preact";
import type { RunSummary } from "../api/client";
import { Card } from "../controls/Card";
import { StateBadge } from "../controls/StateBadge";
import { date, number } from "../format";
import { meritLabel, meritText } from "../viewer/headline";
import { RunThumbnail } from "../viewer/Thumbnail";

/** Say how good a run's best design is. Empty if people's picks are its only judge. */
function scoreOf({ best, headline }: RunSummary): string {
  if (!best) return "";
  if (!best.feasible) return "No design meets the limits";
  if (best.fitness === null) return "";
  return `Best ${meritLabel(headline).toLowerCase()}: ${meritText(best.fitness, headline)}`;
}

export function RunCard({ run, footer }: { run: RunSummary; footer?: ComponentChildren }) {
  const score = scoreOf(run);
  return (
    <Card title={run.title} url={run.url} picture={<RunThumbnail run={run} />} footer={footer}>
      <span class="run-facts">
        <StateBadge state={run.state} />
        {score && <span>{score}</span>}
        {run.best && <span class="progress">Generation {number(run.generation)}</span>}
        <span class="progress">{date(run.created)}</span>
      </span>
    </Card>
  );
}
