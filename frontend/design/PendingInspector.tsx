import { Waiting } from "../site/Page";

/** The stage of a design whose report is on its way, or has failed. */
export function PendingInspector({ error, children }: { error?: Error; children: string }) {
  return (
    <div class="viewer">
      <div class="stage">
        {error ? <p class="placeholder error">{error.message}</p> : <Waiting>{children}</Waiting>}
      </div>
    </div>
  );
}
