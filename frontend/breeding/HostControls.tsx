/** What the owner and editors do with the picks. */
import { useEffect, useState } from "preact/hooks";
import { api, byId, call, type Preset, type Room, type Run } from "../api/client";
import type { RunFeed } from "../api/feed";
import { dialogField, SettingsDialog } from "../controls/settings/SettingsDialog";
import { attempt } from "../controls/Toast";
import { count, number, operatorName } from "../format";
import { integerOrText } from "../numerals";
import type { Picks } from "./usePicks";
import { useShortcuts } from "./useShortcuts";

const DEFAULT_MACHINE = "50";
const MACHINE = dialogField("machine", "Generations", {
  type: "integer",
  description: "The machine breeds from your picks by fitness, and then you choose again.",
});

interface Props {
  feed: RunFeed;
  run: Run;
  preset: Preset;
  room: Room;
  picks: Picks;
  /** How many different designs have been picked. */
  picked: number;
}

function hint(picked: number): string {
  if (picked === 0) return "Pick one design to vary it, or two or more to cross them.";
  if (picked === 1) return "One pick: its children are variations of it.";
  return picked === 2 ? "Two picks: their children mix them." : "Parents are drawn by their votes.";
}

function poolHint(picked: number): string {
  if (picked === 0) return "Pick designs to fill the mating pool.";
  return `${count(picked, "design")} in the mating pool, drawn by roulette. Breed uses every operator; these use one.`;
}

export function HostControls({ feed, run, preset, room, picks, picked }: Props) {
  const [busy, setBusy] = useState(false);
  const [asking, setAsking] = useState(false);
  const [sliderValue, setSliderValue] = useState<number | null>(null);
  useEffect(() => setSliderValue(null), [room.change]);
  const { generation } = room;
  const target = byId(run.id);
  const change = sliderValue ?? room.change;

  const send = async (request: () => Promise<Run>) => {
    await picks.settled();
    await feed.command(request());
  };
  const act = async (request: () => Promise<Run>) => {
    if (busy) return;
    setBusy(true);
    await attempt(() => send(request));
    setBusy(false);
  };
  const breed = (machine?: number | "on", operator?: string) => () =>
    call(
      api.POST("/api/runs/{id}/breed", {
        ...target,
        body: { generation, change, machine, operator },
      }),
    );
  const reroll = () =>
    call(api.POST("/api/runs/{id}/reroll", { ...target, body: { generation, change } }));
  const goOn = picked ? breed("on") : () => call(api.POST("/api/runs/{id}/resume", target));
  const returnButton = (title: string, to: number | null) => (
    <button
      type="button"
      disabled={busy || to === null}
      onClick={() =>
        act(() =>
          call(api.POST("/api/runs/{id}/return", { ...target, body: { generation, to: to ?? 0 } })),
        )
      }
    >
      {title}
    </button>
  );
  useShortcuts((key) => key === "b" && picked > 0 && act(breed()));
  const end = Number(run.settings.generations);

  return (
    <section class="panel" aria-label="Breeding">
      <button
        type="button"
        class="primary breed"
        title="Or press B"
        disabled={busy || !picked}
        onClick={() => act(breed())}
      >
        Breed
      </button>
      <p class="soft">{preset.operators.length ? poolHint(picked) : hint(picked)}</p>
      {preset.operators.length > 0 && (
        <fieldset class="operators" aria-label="One operator">
          {preset.operators.map((operator) => (
            <button
              key={operator}
              type="button"
              title={operator === "copy" ? "Copies of the pool" : operatorName(operator)}
              disabled={busy || picked < (operator.startsWith("cross_") ? 2 : 1)}
              onClick={() => act(breed(undefined, operator))}
            >
              {preset.fields.find(({ name }) => name === `weight_${operator}`)?.title ??
                "Reproduction"}
            </button>
          ))}
        </fieldset>
      )}
      <div class="change">
        <input
          type="range"
          aria-label="Size of changes"
          min="0"
          max="1"
          step="0.05"
          value={change}
          onInput={(event) => setSliderValue(event.currentTarget.valueAsNumber)}
          onChange={({ currentTarget }) => {
            const options = { ...target, body: { change: currentTarget.valueAsNumber } };
            attempt(() => feed.command(call(api.PATCH("/api/runs/{id}/room", options))));
          }}
        />
        <span class="soft">Small changes</span>
        <span class="soft">Big changes</span>
      </div>
      <div class="actions even">
        {returnButton("Back", room.back_to)}
        <button type="button" disabled={busy || !room.can_reroll} onClick={() => act(reroll)}>
          Re-roll
        </button>
        {returnButton("Forward", room.forward_to)}
      </div>
      {preset.formula && (
        <button type="button" disabled={busy || !picked} onClick={() => setAsking(true)}>
          Let the machine run…
        </button>
      )}
      {run.settings.search !== "by-eye" && generation < end && (
        <button type="button" disabled={busy} onClick={() => act(goOn)}>
          Let it go on to {number(end)}
        </button>
      )}
      {asking && (
        <SettingsDialog
          title="Let the machine run"
          action="Run"
          fields={[MACHINE]}
          values={{ machine: DEFAULT_MACHINE }}
          onSubmit={({ machine = DEFAULT_MACHINE }) => send(breed(integerOrText(machine)))}
          onClose={() => setAsking(false)}
        />
      )}
    </section>
  );
}
