/** What a room is told while the machine breeds between its rounds. */
import type { RunFeed } from "../api/feed";
import { count } from "../format";

const DOING = { taste: "following the room’s taste", fitness: "breeding by fitness" };

export function MachineAtWork({ feed }: { feed: RunFeed }) {
  const { generation, wait_at } = feed.run.value;
  const follow = feed.room.value?.follow;
  return (
    <div class="machine-at-work">
      <strong role="status">The machine is {follow ? DOING[follow] : "breeding"}</strong>
      <span>
        {wait_at === null
          ? `${count(generation, "generation")} so far`
          : `${count(Math.max(wait_at - generation, 1), "generation")} until the next round`}
      </span>
    </div>
  );
}
