/** Pages whose code is fetched when they are first opened, so that the others start sooner. */
import { signal } from "@preact/signals";
import type { FunctionComponent } from "preact";
import { NotLoaded } from "../controls/NotLoaded";
import { Page, PendingPage } from "./Page";

/** Make a page that shows what `load` gives, once it has come. */
export function onDemand<Props extends object>(
  load: () => Promise<FunctionComponent<Props>>,
): FunctionComponent<Props> {
  const loaded = signal<FunctionComponent<Props> | null>(null);
  const hasFailed = signal(false);
  let isAsked = false;

  async function fetchCode(): Promise<void> {
    isAsked = true;
    try {
      loaded.value = await load();
    } catch (error) {
      console.error(error);
      hasFailed.value = true;
    }
  }

  return (props) => {
    if (!isAsked) void fetchCode();
    const Loaded = loaded.value;
    if (Loaded) return <Loaded {...props} />;
    if (!hasFailed.value) return <PendingPage />;
    return (
      <Page title="Not loaded">
        <h1 class="spoken">Not loaded</h1>
        <NotLoaded what="This page" class="refusal" />
      </Page>
    );
  };
}
