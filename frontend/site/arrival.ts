/** What a browser does on loading a document, for pages that open without one. */
import { useEffect } from "preact/hooks";
import { address, query } from "../address";
import { focusHeading } from "../controls/focus";
import { isolated } from "../format";

function placeInAddress(): string {
  return `${address.value.pathname} ${query("screen")}`;
}

let lastPlace = placeInAddress();

/** Name the window after a page, and give the page's heading the focus once it has loaded. */
export function useArrival(title: string, isLoading = false): void {
  const place = placeInAddress();
  useEffect(() => {
    document.title = title ? `${isolated(title)} · Formgarden` : "Formgarden";
  }, [title]);
  useEffect(() => {
    if (isLoading || place === lastPlace) return;
    lastPlace = place;
    focusHeading({ preventScroll: true });
  }, [place, isLoading]);
}
