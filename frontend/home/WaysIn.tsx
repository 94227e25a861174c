/** The ways into the app, each with a picture of a real result. */
import { useState } from "preact/hooks";
import type { Preset } from "../api/client";
import { attempt } from "../controls/Toast";
import { cardPicture } from "../presets/PresetCard";
import { startRun } from "../presets/StartDialog";

/** Each opens a page, or without one starts the preset whose picture it has. */
const WAYS = [
  {
    title: "Breed by eye",
    summary:
      "Pick the two plants that you like best, alone or with a room, and see their offspring.",
    preset: "breed-plants",
  },
  {
    title: "Make a structure",
    summary: "Say what holds it and what it must carry, and get different forms that do.",
    preset: "structure",
    page: "/brief",
  },
  {
    title: "Make a building",
    summary: "Draw a site, and see what can stand on it with daylight and the neighbours' sun.",
    preset: "building",
    page: "/brief?kind=building",
  },
  {
    title: "Draw with rules",
    summary: "Write a few lines, and watch them grow as you type.",
    preset: "breed-rules",
    page: "/editor",
  },
];

export function WaysIn({ presets }: { presets: Preset[] }) {
  const [starting, setStarting] = useState(false);
  async function start(name: string) {
    setStarting(true);
    await attempt(() => startRun({ preset: presets.find((each) => each.name === name) as Preset }));
    setStarting(false);
  }
  return (
    <div class="cards ways">
      {WAYS.map(({ title, summary, preset, page }) => (
        <article key={title} class="card">
          <div class="picture">
            <img src={cardPicture(preset)} alt="" />
          </div>
          <h3>
            {page ? (
              <a class="covers" href={page}>
                {title}
              </a>
            ) : (
              <button
                type="button"
                class="covers"
                disabled={starting}
                onClick={() => start(preset)}
              >
                {title}
              </button>
            )}
          </h3>
          <p>{summary}</p>
        </article>
      ))}
    </div>
  );
}
