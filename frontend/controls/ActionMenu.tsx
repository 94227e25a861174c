import type { ComponentChildren } from "preact";

interface Props {
  label: string;
  /** What the closed menu shows. */
  prompt: string;
  onChoose(value: string): void;
  /** Its options. */
  children: ComponentChildren;
}

/** Open a closed list at a key that would otherwise choose from it, unseen. */
function openBeforeChoosing(event: KeyboardEvent): void {
  const list = event.currentTarget as HTMLSelectElement;
  const wouldChoose = /^(\S|Arrow.*|Page.*|Home|End)$/.test(event.key);
  if (!wouldChoose || event.ctrlKey || event.metaKey || event.altKey || !list.showPicker) return;
  event.preventDefault();
  list.showPicker();
}

/** A list of things to do, which shows its prompt again after each choice. */
export function ActionMenu({ label, prompt, onChoose, children }: Props) {
  return (
    <select
      aria-label={label}
      value=""
      onKeyDown={openBeforeChoosing}
      onChange={({ currentTarget }) => {
        onChoose(currentTarget.value);
        currentTarget.value = "";
      }}
    >
      <option value="">{prompt}</option>
      {children}
    </select>
  );
}
