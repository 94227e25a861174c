import type { ComponentChildren } from "preact";
import { Account } from "../account/Account";
import { address } from "../address";
import { useLoaded } from "../api/useLoaded";
import { Tray } from "../compare/Tray";
import { focusHeading } from "../controls/focus";
import { useArrival } from "./arrival";

interface Props {
  title: string;
  /** The pages above this one, after Home. */
  trail?: { title: string; url: string }[];
  class?: string;
  /** Whether it stands in for a page that is on its way. */
  isLoading?: boolean;
  children?: ComponentChildren;
}

/** The address is left as it is, since its fragment may hold a link's key. */
function skipToContent(event: Event): void {
  event.preventDefault();
  focusHeading();
}

export function Page({ title, trail = [], class: kind, isLoading, children }: Props) {
  useArrival(title, isLoading);
  return (
    <>
      <header class="site">
        {/* biome-ignore lint/a11y/useValidAnchor: it leads to a place, without a change of address. */}
        <a class="button skip" href="#content" onClick={skipToContent}>
          Skip to the content
        </a>
        <nav aria-label="Breadcrumbs">
          <a class="brand" href="/" aria-label="Formgarden">
            <img src={`${import.meta.env.BASE_URL}mark.svg`} alt="" width="20" height="20" />
            <span>Formgarden</span>
          </a>
          {trail.map(({ title, url }) => (
            <a key={url} class="crumb" href={url}>
              <bdi>{title}</bdi>
            </a>
          ))}
        </nav>
        <nav aria-label="Site">
          <a href="/editor">Rules editor</a>
          <Account />
        </nav>
      </header>
      <main id="content" class={kind}>
        {children}
      </main>
      {address.value.pathname === "/" && (
        <footer class="site-foot soft">
          <a href={`${import.meta.env.BASE_URL}licences.md`}>Licences of the bundled packages</a>
        </footer>
      )}
      <Tray />
    </>
  );
}

export function Refusal({ message }: { message: string }) {
  return (
    <div class="refusal" role="alert">
      <h1>{message}</h1>
      <a class="button" href="/">
        Back to the start
      </a>
    </div>
  );
}

/** A page whose data has not come, or cannot. */
export function PendingPage({ error }: { error?: Error }) {
  return (
    <Page title={error ? "Not available" : ""} isLoading={!error}>
      {error ? <Refusal message={error.message} /> : <Waiting />}
    </Page>
  );
}

/** Says what is being waited for. A new installation first has to compile. */
export function Waiting({ children = "Loading…" }: { children?: ComponentChildren }) {
  const health = useLoaded("health", async () => (await fetch("/healthz")).json());
  const compiling = health.data?.compiled === false;
  return (
    <p class="placeholder waiting" role="status">
      {compiling ? "Compiling Formgarden for this computer. This happens only once." : children}
    </p>
  );
}
