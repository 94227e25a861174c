import type { Run } from "../api/client";
import { headline } from "../format";

/** What a run's plugin needs or has done wrong: that it is missing, or its traceback. */
export function PluginNotice({ run, message }: { run: Run; message: string }) {
  const needs = run.missing_plugin?.needs;
  const { details } = headline(message);
  return (
    <>
      {needs && needs !== message && <p class="note plugin-notice">{needs}</p>}
      {details && (
        <details class="plugin-notice" open>
          <summary>What went wrong in the plugin</summary>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so keys must reach it */}
          <pre tabIndex={0}>{details}</pre>
        </details>
      )}
    </>
  );
}
