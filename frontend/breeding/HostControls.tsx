/** What the owner and editors do with the picks. */
import { useEffect, useState } from "preact/hooks";
import type { Preset, Room, Run } from "../api/client";
import type { RunFeed } from "../api/feed";
import { dialogField, SettingsDialog } from "../controls/settings/SettingsDialog";
import { count, number, operatorName } from "../format";
import { integerOrText } from "../numerals";
import { FOLLOW_TASTE } from "../taste/following";
import { arrangeRoom, useHostCommands } from "./useHostCommands";
import type { Picks } from "./usePicks";
import { useShortcuts } from "./useShortcuts";

const HIDDEN_HINT = "Parents are drawn by their votes, which show once the round has closed.";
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
  /** How many different designs have been picked. Null if some have, but votes are hidden. */
  picked: number | null;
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
  const { busy, send, act, breed, reroll, returnTo, resume } = useHostCommands(
    feed,
    room,
    picks.settled,
  );
  const [asking, setAsking] = useState(false);
  const [sliderValue, setSliderValue] = useState<number | null>(null);
  useEffect(() => setSliderValue(null), [room.change]);
  const { generation } = room;
  const change = sliderValue ?? room.change;
  const hasPicks = picked !== 0;

  const goOn = hasPicks ? breed({ change, machine: "on" }) : resume;
  const returnButton = (title: string, meaning: string, to: number | null) => (
    <button
      type="button"
      title={meaning}
      disabled={busy || to === null}
      onClick={() => act(returnTo(to ?? 0))}
    >
      {title}
    </button>
  );
  const followTaste = breed({ change, ...FOLLOW_TASTE });
  useShortcuts((key) => {
    if (key === "b" && hasPicks) act(breed({ change }));
    if (key === "t" && hasPicks) act(followTaste);
  });
  const hintFor = preset.operators.length ? poolHint : hint;
  const end = Number(run.settings.generations);

  return (
    <section class="panel" aria-label="Breeding">
      <button
        type="button"
        class="primary breed"
        title="Or press B"
        aria-keyshortcuts="B"
        disabled={busy || !hasPicks}
        onClick={() => act(breed({ change }))}
      >
        Breed
      </button>
      <p class="soft">{picked === null ? HIDDEN_HINT : hintFor(picked)}</p>
      {preset.operators.length > 0 && (
        <fieldset class="operators" aria-label="One operator">
          {preset.operators.map((operator) => (
            <button
              key={operator}
              type="button"
              title={operator === "copy" ? "Copies of the pool" : operatorName(operator)}
              disabled={busy || (picked ?? 2) < (operator.startsWith("cross_") ? 2 : 1)}
              onClick={() => act(breed({ change, operator }))}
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
          aria-valuetext={`${Math.round(100 * change)}% of the way from small to big`}
          onInput={(event) => setSliderValue(event.currentTarget.valueAsNumber)}
          onChange={(event) => arrangeRoom(feed, { change: event.currentTarget.valueAsNumber })}
        />
        <span class="soft">Small changes</span>
        <span class="soft">Big changes</span>
      </div>
      <div class="actions even">
        {returnButton("Back", "Return to the round before", room.back_to)}
        <button
          type="button"
          title="Other designs from the same parents"
          disabled={busy || !room.can_reroll}
          onClick={() => act(reroll(change))}
        >
          Re-roll
        </button>
        {returnButton("Forward", "Return to the round that you went back from", room.forward_to)}
      </div>
      <button
        type="button"
        title={`Breed ${FOLLOW_TASTE.machine} generations toward what the picks so far favour. Or press T`}
        disabled={busy || !hasPicks}
        onClick={() => act(followTaste)}
      >
        Follow taste
      </button>
      <p class="soft">The machine breeds {FOLLOW_TASTE.machine} generations toward your picks.</p>
      {preset.formula && (
        <button type="button" disabled={busy || !hasPicks} onClick={() => setAsking(true)}>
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
          onSubmit={({ machine = DEFAULT_MACHINE }) =>
            send(breed({ change, machine: integerOrText(machine) }))
          }
          onClose={() => setAsking(false)}
        />
      )}
    </section>
  );
}
