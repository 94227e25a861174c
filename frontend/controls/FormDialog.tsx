import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";
import { type ApiError, asApiError } from "../api/client";
import { sentence } from "../format";
import { useModal } from "./focus";

interface DialogProps {
  title: string;
  onClose(): void;
  children: ComponentChildren;
}

/** A dialog with nothing to submit. */
export function Dialog({ title, onClose, children }: DialogProps) {
  return (
    <FormDialog title={title} onClose={onClose}>
      {() => <div class="panel">{children}</div>}
    </FormDialog>
  );
}

export function ConfirmDialog(
  props: DialogProps & { action: string; onConfirm(): Promise<unknown> },
) {
  return (
    <FormDialog {...props} onSubmit={props.onConfirm}>
      {() => <p>{props.children}</p>}
    </FormDialog>
  );
}

interface Props {
  title: string;
  action?: string;
  /** If this throws, the dialog stays open with what was typed, and says why. */
  onSubmit?(): Promise<unknown>;
  onClose(): void;
  children(error: ApiError | null): ComponentChildren;
}

export function FormDialog({ title, action, onSubmit, onClose, children }: Props) {
  const dialog = useModal();
  const heading = useId();
  const [error, setError] = useState<ApiError | null>(null);
  const [isMarked, setIsMarked] = useState(false);
  const [busy, setBusy] = useState(false);
  // Before the page is painted, or a cause that is marked at its field would also be announced below.
  useLayoutEffect(() => {
    const invalid = dialog.current?.querySelector<HTMLElement>("[aria-invalid=true]");
    invalid?.closest("details")?.setAttribute("open", "");
    invalid?.focus();
    setIsMarked(Boolean(invalid));
  }, [error]);

  async function submit(event: Event) {
    event.preventDefault();
    if (busy) return;
    setBusy(true);
    try {
      await onSubmit?.();
      dialog.current?.close();
    } catch (failure) {
      setError(asApiError(failure));
    }
    setBusy(false);
  }

  return (
    <dialog ref={dialog} onClose={onClose} aria-labelledby={heading}>
      <form onSubmit={submit}>
        <h2 id={heading}>{title}</h2>
        <div class="dialog-body">{children(error)}</div>
        <footer>
          <p class="error" role="alert">
            {error && (isMarked ? "Please correct what is marked." : sentence(error.message))}
          </p>
          <button type="button" onClick={() => dialog.current?.close()}>
            {action ? "Cancel" : "Close"}
          </button>
          {action && (
            // A button that was truly disabled would drop the focus.
            <button type="submit" class="primary" aria-disabled={busy}>
              {action}
            </button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
