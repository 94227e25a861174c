/** How many have voted, the timer, and who is here. */
import { me, type Room } from "../api/client";
import { turnoutText, useSecondsLeft } from "../breeding/People";
import { number } from "../format";

const MOST_NAMES = 8;
const NAMES_IN_A_CROWD = 5; // They change too fast for more to be read.
const FEW_NAMES = 4; // So few have room to be written in full.
const LAST_SECONDS = 5;

function Timer({ room }: { room: Room }) {
  const left = useSecondsLeft(room);
  const seconds = left ?? room.timer_s;
  const clock = `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")}`;
  return (
    <p class={`clock ${left !== null && left <= LAST_SECONDS ? "ending" : ""}`} role="timer">
      <b>{clock}</b> {left === null ? "from the first pick" : "left"}
    </p>
  );
}

/** The newest people come first, so that whoever joins sees their name appear. */
function Names({ room }: { room: Room }) {
  const others = room.people.filter(({ person }) => person !== me.value?.id).toReversed();
  const most = room.abridged ? NAMES_IN_A_CROWD : MOST_NAMES;
  const spacing = room.abridged ? "crowd" : others.length <= FEW_NAMES ? "few" : "";
  const unnamed = room.present - room.people.length + Math.max(others.length - most, 0);
  return (
    <ul class={`names ${spacing}`} aria-label="Who is here">
      {others.slice(0, most).map(({ person, name }) => (
        <li key={person} dir="auto">
          {name}
        </li>
      ))}
      {unnamed > 0 && <li class="rest">and {number(unnamed)} more</li>}
    </ul>
  );
}

export function Audience({ room, isOpen }: { room: Room; isOpen: boolean }) {
  const { voters, voted } = room.turnout;
  return (
    <section class="audience" aria-label="Votes">
      {isOpen && room.closing === "timer" && <Timer room={room} />}
      {isOpen && (
        <>
          {/* A room votes too fast for each vote to be read out. */}
          <strong role="status" aria-live="off">
            {turnoutText(room)}
          </strong>
          <div class="turnout">
            <i class="share" style={{ scale: `${voters && voted / voters} 1` }} />
          </div>
          {room.hide_votes && <p class="soft">Votes are hidden until the round closes.</p>}
        </>
      )}
      <Names room={room} />
    </section>
  );
}
