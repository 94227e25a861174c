import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import { Account } from "../account/Account";
import { useLoaded } from "../api/useLoaded";
import { Tray } from "../compare/Tray";
import { isolated } from "../format";

interface Props {
  title: string;
  /** The pages above this one, after Home. */
  trail?: { title: string; url: string }[];
  class?: string;
  children?: ComponentChildren;
}

export function Page({ title, trail = [], class: kind, children }: Props) {
  useEffect(() => {
    document.title = title ? `${isolated(title)} · Formgarden` : "Formgarden";
  }, [title]);
  return (
    <>
      <header class="site">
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
      <main class={kind}>{children}</main>
      <Tray />
    </>
  );
}

export function Refusal({ message }: { message: string }) {
  return (
    <div class="refusal" role="alert">
      <p>{message}</p>
      <a class="button" href="/">
        Back to the start
      </a>
    </div>
  );
}

/** A page whose data has not come, or cannot. */
export function PendingPage({ error }: { error?: Error }) {
  return <Page title="">{error ? <Refusal message={error.message} /> : <Waiting />}</Page>;
}

/** Says what is being waited for. A new installation first has to compile. */
export function Waiting({ children = "Loading…" }: { children?: ComponentChildren }) {
  const health = useLoaded("health", async () => (await fetch("/healthz")).json());
  const compiling = health.data?.compiled === false;
  return (
    <p class="placeholder waiting" role="status">
      {compiling ? "Compiling the kernels. This happens once, and takes some seconds." : children}
    </p>
  );
}
