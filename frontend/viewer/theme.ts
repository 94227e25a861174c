import { signal } from "@preact/signals";

const preference = globalThis.matchMedia?.("(prefers-color-scheme: dark)");

export const isDarkTheme = signal(preference?.matches ?? false);

preference?.addEventListener("change", ({ matches }) => {
  isDarkTheme.value = matches;
});
