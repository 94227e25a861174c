/** A button that lets someone choose a file, and sends it to one of the server's readers. */
import { useState } from "preact/hooks";
import { api, asApiError, call } from "../api/client";
import { isolated } from "../format";
import { showToast } from "./Toast";

/** The options of a call whose body is a file. */
export function sending(file: File) {
  return {
    body: file as unknown as string,
    bodySerializer: () => file,
    headers: { "Content-Type": "application/octet-stream" },
  };
}

/** The endings of the spreadsheets that the server reads. */
export const SHEETS = ".csv,.tsv,.txt,.xlsx,.xlsm,.ods";

/** Say what a reader has left out of a file. Empty if it has left out nothing. */
export function noteOn(file: File, notes: string[] = []): string {
  return notes.length ? `${file.name}: ${notes.join("; ")}.` : "";
}

/** Read a file as the text of the setting `boxes`, with a note on what was left out. */
export async function readBoxes(file: File) {
  const { text, notes } = await call(api.POST("/api/imports/boxes", sending(file)));
  return { text, note: noteOn(file, notes) };
}

interface Props {
  title: string;
  accept: string;
  /** What it throws is shown, after the file's name. */
  onOpen(file: File): Promise<unknown>;
  /** Where to show that, if not in a toast, which a dialog would cover. */
  onFail?(message: string): void;
}

export function OpenFile({ title, accept, onOpen, onFail = showToast }: Props) {
  const [busy, setBusy] = useState(false);
  const open = async (input: HTMLInputElement) => {
    const file = input.files?.[0];
    if (!file) return;
    setBusy(true);
    await onOpen(file).catch((error) =>
      onFail(`${isolated(file.name)}: ${asApiError(error).message}`),
    );
    input.value = ""; // So that the same file can be chosen again.
    setBusy(false);
  };
  return (
    <label class="button file">
      {busy ? "Reading…" : title}
      <input
        type="file"
        aria-label={title}
        accept={accept}
        aria-disabled={busy}
        onClick={(event) => busy && event.preventDefault()}
        onChange={(event) => open(event.currentTarget)}
      />
    </label>
  );
}
