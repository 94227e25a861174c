import { call } from "../api/client";

type Request = Promise<Awaited<Parameters<typeof call>[0]>>;

/** Save the file that a request answers with, under the name that the server gives it. */
export async function save(request: Request): Promise<void> {
  const href = URL.createObjectURL((await call(request)) as Blob);
  const header = (await request).response.headers.get("Content-Disposition") ?? "";
  const download = decodeURIComponent(/(?:"|'')([^"']+)"?$/.exec(header)?.[1] ?? "design");
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Ask for a design's list of files (if `ending` is empty) or for one of them, such as `/stl`. */
export type Files = (
  ending: string,
  query: Record<string, string>,
  parseAs: "json" | "blob",
) => Request;
