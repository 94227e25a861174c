import { chooseShortcuts, hasShortcuts } from "./useShortcuts";

/** Names the single keys, and switches them off for those who would press them by accident. */
export function ShortcutChoice({ isHost }: { isHost: boolean }) {
  return (
    <label class="check shortcut-choice">
      <input
        type="checkbox"
        checked={hasShortcuts.value}
        onChange={(event) => chooseShortcuts(event.currentTarget.checked)}
      />
      {isHost ? "Use keys: 1–9 pick, B breeds" : "Use keys: 1–9 pick"}
    </label>
  );
}
