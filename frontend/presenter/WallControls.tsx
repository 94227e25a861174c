/** The few controls at the foot of the wall, each with its key. */
import { setQuery } from "../address";
import { isActive, may, type Room, type Run } from "../api/client";
import type { RunFeed } from "../api/feed";
import { ClosingChoice } from "../breeding/People";
import { arrangeRoom, useHostCommands } from "../breeding/useHostCommands";
import { hasShortcuts, useShortcuts } from "../breeding/useShortcuts";
import { attempt } from "../controls/Toast";
import { FOLLOW_TASTE } from "../taste/following";

interface KeyedProps {
  shortcut: string;
  children: string;
  disabled?: boolean;
  onPress(): void;
}

function Keyed({ shortcut, children, disabled, onPress }: KeyedProps) {
  useShortcuts((key) => key === shortcut.toLowerCase() && !disabled && onPress());
  return (
    <button type="button" aria-keyshortcuts={shortcut} disabled={disabled} onClick={onPress}>
      <span aria-hidden="true" hidden={!hasShortcuts.value}>
        <kbd>{shortcut}</kbd>
      </span>{" "}
      {children}
    </button>
  );
}

function toggleFullScreen(): Promise<void> {
  if (document.fullscreenElement) return document.exitFullscreen();
  return document.documentElement.requestFullscreen();
}

function leave(): void {
  if (document.fullscreenElement) void document.exitFullscreen();
  setQuery({ screen: null, show: null });
}

function HostKeys({ feed, room, isOpen }: { feed: RunFeed; room: Room; isOpen: boolean }) {
  const { busy, act, breed, reroll, stepIn } = useHostCommands(feed, room);
  const summary = feed.run.value;
  const mayBreed = isOpen && !busy && room.turnout.voted > 0;
  if (summary.state !== "waiting") {
    return (
      <Keyed shortcut="P" disabled={busy || summary.generation < 0} onPress={() => act(stepIn)}>
        {isActive(summary) ? "Stop and pick" : "Pick by eye"}
      </Keyed>
    );
  }
  return (
    <>
      <Keyed shortcut="B" disabled={!mayBreed} onPress={() => act(breed())}>
        Breed
      </Keyed>
      <Keyed shortcut="T" disabled={!mayBreed} onPress={() => act(breed(FOLLOW_TASTE))}>
        Follow taste
      </Keyed>
      <Keyed
        shortcut="R"
        disabled={!isOpen || busy || !room.can_reroll}
        onPress={() => act(reroll())}
      >
        Re-roll
      </Keyed>
      <Keyed shortcut="H" onPress={() => arrangeRoom(feed, { hide_votes: !room.hide_votes })}>
        {room.hide_votes ? "Show votes" : "Hide votes"}
      </Keyed>
      <ClosingChoice feed={feed} room={room} />
    </>
  );
}

interface Props {
  feed: RunFeed;
  run: Run;
  isOpen: boolean;
  isEnding: boolean;
}

export function WallControls({ feed, run, isOpen, isEnding }: Props) {
  const room = feed.room.value;
  return (
    <footer class="wall-controls">
      {room && may(run, "edit") && !isEnding && <HostKeys {...{ feed, room, isOpen }} />}
      <span class="gap" />
      <Keyed shortcut="L" onPress={() => setQuery({ show: isEnding ? "designs" : "lineage" })}>
        {isEnding ? "Designs" : "Lineage"}
      </Keyed>
      {document.fullscreenEnabled && (
        <Keyed shortcut="F" onPress={() => attempt(toggleFullScreen)}>
          Full screen
        </Keyed>
      )}
      <button type="button" onClick={leave}>
        Leave
      </button>
    </footer>
  );
}
