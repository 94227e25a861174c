import { useComputed } from "@preact/signals";
import { query } from "../address";

/** Read one query parameter, whose name is fixed, and render again only when that one changes. */
export function useQuery(name: string): string | null {
  return useComputed(() => query(name)).value;
}
