/** The four ways into the app, each with a picture of a real result. */
import type { ComponentChildren } from "preact";
import type { Preset } from "../api/client";
import type { Kind } from "../brief/content";
import { draftOf, EMPTY_SITES } from "../brief/drafts";
import { type Group, WAYS } from "../presets/groups";
import { cardPicture, setupUrl } from "../presets/links";
import { StartButton } from "../presets/StartButton";
import { verbFor } from "../presets/StartDialog";

/** Return the address of this browser's draft, or of an example if it has none. */
function briefUrl(kind: Kind, example: string): string {
  const { text, edits } = draftOf(kind);
  const hasDraft = text !== EMPTY_SITES[kind] || edits.length > 0;
  return hasDraft ? `/brief?kind=${kind}` : `/brief?example=${example}`;
}

function Shortcut({ preset }: { preset: Preset }) {
  const page = setupUrl(preset);
  if (page) return <a href={page}>{preset.title}</a>;
  return (
    <StartButton preset={preset} class="" label={`${verbFor(preset)} ${preset.title}`}>
      {preset.title}
    </StartButton>
  );
}

interface WayProps {
  way: Group;
  picture: string;
  /** The page that it opens, or the preset that it starts. */
  target: string | Preset;
  /** Links to other starts of its kind. */
  children: ComponentChildren;
}

function Way({ way, picture, target, children }: WayProps) {
  return (
    <article class="card way">
      <div class="picture">
        <img src={cardPicture(picture)} alt="" />
      </div>
      <h3>
        {typeof target === "string" ? (
          <a class="covers" href={target}>
            {way.title}
          </a>
        ) : (
          <StartButton preset={target} class="covers">
            {way.title}
          </StartButton>
        )}
      </h3>
      <p>{way.summary}</p>
      <div class="links">
        {children}
        <a href={`/start#${way.id}`} aria-label={`More ways to ${way.title.toLowerCase()}`}>
          More
        </a>
      </div>
    </article>
  );
}

export function WaysIn({ presets }: { presets: Preset[] }) {
  const named = (name: string) => presets.find((each) => each.name === name) as Preset;
  const shortcuts = (...names: string[]) =>
    names.map((name) => <Shortcut key={name} preset={named(name)} />);
  return (
    <div class="cards four">
      <Way way={WAYS.breed} picture="breed-plants" target={named("breed-plants")}>
        {shortcuts("breed", "breed-cubic")}
      </Way>
      <Way way={WAYS.structure} picture="bracket" target={briefUrl("structure", "bracket")}>
        {shortcuts("bracket", "footbridge", "chair")}
      </Way>
      <Way way={WAYS.building} picture="housing" target={briefUrl("building", "housing")}>
        {shortcuts("housing", "house")}
      </Way>
      <Way way={WAYS.rules} picture="editor" target="/editor">
        <a href="/editor?example=fern">A fern</a>
        {shortcuts("tree")}
      </Way>
    </div>
  );
}
