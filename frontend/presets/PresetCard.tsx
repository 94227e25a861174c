import { useState } from "preact/hooks";
import { navigate } from "../address";
import { type Preset, setupPage } from "../api/client";
import { attempt } from "../controls/Toast";
import { StartDialog, startRun, verbFor } from "./StartDialog";

export function cardPicture(name: string): string {
  return `${import.meta.env.BASE_URL}cards/${name}.webp`;
}

export function hasBrief(preset: Preset): boolean {
  return setupPage(preset) === "/brief";
}

/** One click starts the preset, in the given project or the default one, or opens its page. */
export function PresetCard({ preset, project }: { preset: Preset; project?: string }) {
  const [adjusting, setAdjusting] = useState(false);
  const [starting, setStarting] = useState(false);
  const isExample = hasBrief(preset) && !preset.featured;
  const page = isExample ? null : setupPage(preset);
  const verb = page ? "Compose" : verbFor(preset);
  const picture = preset.from_plugin
    ? `/api/presets/${preset.name}/picture`
    : cardPicture(preset.name);

  async function start() {
    if (page) {
      const query = new URLSearchParams(project ? { project } : {});
      if (preset.problem === "building") query.set("kind", "building");
      if (!preset.featured) query.set("preset", preset.name);
      return navigate(query.size ? `${page}?${query}` : page);
    }
    setStarting(true);
    await attempt(() => startRun({ preset, project }));
    setStarting(false);
  }

  return (
    <article class="card">
      <div class="picture">
        <img src={picture} alt="" loading="lazy" />
      </div>
      <h3>{preset.title}</h3>
      <p>{preset.summary}</p>
      <div class="actions">
        <button
          type="button"
          class="primary covers"
          aria-label={`${verb} ${preset.title}`}
          disabled={starting}
          onClick={start}
        >
          {verb}
        </button>
        {isExample && (
          <a
            class="quiet"
            aria-label={`Brief for ${preset.title}`}
            href={`/brief?example=${preset.name}${project ? `&project=${project}` : ""}`}
          >
            Brief
          </a>
        )}
        <button
          type="button"
          class="quiet"
          aria-label={`Settings for ${preset.title}`}
          onClick={() => setAdjusting(true)}
        >
          Settings
        </button>
      </div>
      {adjusting && (
        <StartDialog preset={preset} project={project} onClose={() => setAdjusting(false)} />
      )}
    </article>
  );
}
