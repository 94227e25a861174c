/** Stands in for a part whose code could not be fetched. Only a reload makes a browser try again. */
export function NotLoaded({ what, class: kind }: { what: string; class: string }) {
  return (
    <div class={kind} role="alert">
      <p>
        {what} could not be loaded. Formgarden may have been upgraded, or the connection was lost.
      </p>
      <button type="button" onClick={() => location.reload()}>
        Reload
      </button>
    </div>
  );
}
