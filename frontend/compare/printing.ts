/** Laying the Compare page out as one printed sheet. */
import { useEffect, useRef } from "preact/hooks";

const PIXELS_A_MM = 96 / 25.4;
const SHORT_SIDE_MM = 184; // Within the margins of both A4 and Letter, as `sheet.css` has it.
const LONG_SIDE_MM = 254;

/** The layouts that are tried, best first. What fits none takes the last, and a second page. */
const LAYOUTS = [
  ...[10, 9, 8, 7.5].map((points) => ({ way: "landscape", points, heightMm: SHORT_SIDE_MM })),
  ...[9, 8, 7, 6].map((points) => ({ way: "portrait", points, heightMm: LONG_SIDE_MM })),
];

/** Hear when printing begins and ends. What the listener does at once is on the paper. */
export function usePrinting(listener: (isPrinting: boolean) => void): void {
  const latest = useRef(listener);
  latest.current = listener;
  useEffect(() => {
    const stop = new AbortController();
    const options = { signal: stop.signal };
    let wasPrinting = false;
    const report = (isPrinting: boolean) => {
      if (isPrinting !== wasPrinting) latest.current(isPrinting);
      wasPrinting = isPrinting;
    };
    addEventListener("beforeprint", () => report(true), options);
    addEventListener("afterprint", () => report(false), options);
    matchMedia("print").addEventListener("change", ({ matches }) => report(matches), options);
    return () => {
      stop.abort();
      report(false);
    };
  }, []);
}

/** While the page is printed, give it the largest type with which it fits on one sheet. */
export function useSheet(): void {
  usePrinting((isPrinting) => {
    const root = document.documentElement;
    if (!isPrinting) {
      delete root.dataset.sheet;
      return;
    }
    for (const { way, points, heightMm } of LAYOUTS) {
      root.dataset.sheet = way;
      root.style.setProperty("--sheet-type", `${points}pt`);
      if (document.body.offsetHeight <= heightMm * PIXELS_A_MM) break;
    }
  });
}
