import { useState } from "preact/hooks";
import type { Preset } from "../api/client";
import { count } from "../format";
import { cardPicture, isExampleBrief, setupUrl } from "./links";
import { StartButton } from "./StartButton";
import { StartDialog, verbFor } from "./StartDialog";

/** One click starts the preset, or opens the page on which it is set up. */
function PresetCard({ preset }: { preset: Preset }) {
  const [adjusting, setAdjusting] = useState(false);
  const { name, title } = preset;
  const page = setupUrl(preset);
  const isExample = isExampleBrief(preset);
  const verb = verbFor(preset);
  const picture = preset.from_plugin ? `/api/presets/${name}/picture` : cardPicture(name);
  return (
    <article class="card preset">
      <div class="picture">
        <img src={picture} alt="" loading="lazy" />
      </div>
      <h3>{title}</h3>
      <p>{preset.summary}</p>
      <div class="links">
        {page && !isExample ? (
          <a class="covers" aria-label={`Open ${title}`} href={page}>
            Open
          </a>
        ) : (
          <StartButton preset={preset} class="covers" label={`${verb} ${title}`}>
            {verb}
          </StartButton>
        )}
        {page && isExample && (
          <a aria-label={`Edit brief of ${title}`} href={page}>
            Edit brief
          </a>
        )}
        <button
          type="button"
          aria-label={`Settings for ${title}`}
          onClick={() => setAdjusting(true)}
        >
          Settings
        </button>
      </div>
      {adjusting && <StartDialog preset={preset} onClose={() => setAdjusting(false)} />}
    </article>
  );
}

export function PresetCards({ presets }: { presets: Preset[] }) {
  return (
    <div class="cards presets">
      {presets.map((preset) => (
        <PresetCard key={preset.name} preset={preset} />
      ))}
    </div>
  );
}

const ROW = 3;

/** The first preset of each problem, and variations to fill a row. The rest are folded away. */
export function CardsWithVariations({ presets }: { presets: Preset[] }) {
  const featured = presets.filter((preset) => preset.featured);
  const variations = presets.filter((preset) => !preset.featured);
  const spare = Math.max(ROW - featured.length, 0);
  const others = variations.slice(spare);
  return (
    <div>
      <PresetCards presets={[...featured, ...variations.slice(0, spare)]} />
      {others.length > 0 && (
        <details class="variations">
          <summary>{count(others.length, "variation")}</summary>
          <PresetCards presets={others} />
        </details>
      )}
    </div>
  );
}

export function PluginCards({ presets }: { presets: Preset[] }) {
  const own = presets.filter((preset) => preset.from_plugin);
  if (!own.length) return null;
  return (
    <section>
      <h2>From your plugins</h2>
      <CardsWithVariations presets={own} />
    </section>
  );
}
