import { useEffect, useState } from "preact/hooks";
import { navigate } from "../address";
import { loadPresets, type Preset, setupPage } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { attempt } from "../controls/Toast";
import { warmUpRenderer } from "../viewer/renderer";
import { StartDialog, startRun, verbFor } from "./StartDialog";

function pictureOf({ name, from_plugin }: Preset): string {
  if (from_plugin) return `/api/presets/${name}/picture`;
  return `${import.meta.env.BASE_URL}cards/${name}.webp`;
}

/** A card for each preset. One click starts it, in the given project or the default one. */
export function PresetCards({ project }: { project?: string }) {
  const presets = useLoaded("presets", loadPresets);
  const [adjusting, setAdjusting] = useState<Preset | null>(null);
  const [starting, setStarting] = useState(false);
  useEffect(() => {
    // Wait until the cards have been painted.
    if (presets.data) requestAnimationFrame(() => setTimeout(warmUpRenderer));
  }, [presets.data]);

  async function start(preset: Preset) {
    const page = setupPage(preset);
    if (page) return navigate(project ? `${page}?project=${project}` : page);
    setStarting(true);
    await attempt(() => startRun({ preset, project }));
    setStarting(false);
  }

  if (presets.error) return <p class="error">{presets.error.message}</p>;
  const verb = (preset: Preset) => (setupPage(preset) ? "Compose" : verbFor(preset));
  const card = (preset: Preset) => (
    <article key={preset.name} class="card">
      <div class="picture">
        <img src={pictureOf(preset)} alt="" loading="lazy" />
      </div>
      <h3>{preset.title}</h3>
      <p>{preset.summary}</p>
      <div class="actions">
        <button
          type="button"
          class="primary covers"
          aria-label={`${verb(preset)} ${preset.title}`}
          disabled={starting}
          onClick={() => start(preset)}
        >
          {verb(preset)}
        </button>
        <button
          type="button"
          class="quiet"
          aria-label={`Settings for ${preset.title}`}
          onClick={() => setAdjusting(preset)}
        >
          Settings
        </button>
      </div>
    </article>
  );
  // Whoever has loaded a plugin has come for it.
  const featured = (presets.data ?? [])
    .filter((preset) => preset.featured)
    .toSorted((one, other) => Number(other.from_plugin) - Number(one.from_plugin));
  const others = presets.data?.filter((preset) => !preset.featured) ?? [];
  return (
    <>
      <div class="cards presets">{featured.map(card)}</div>
      {others.length > 0 && (
        <details class="variations">
          <summary>
            {others.length} variations: other lattices, sizes and the papers' own settings
          </summary>
          <div class="cards">{others.map(card)}</div>
        </details>
      )}
      {adjusting && (
        <StartDialog preset={adjusting} project={project} onClose={() => setAdjusting(null)} />
      )}
    </>
  );
}
