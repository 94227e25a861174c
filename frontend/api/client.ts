/** The typed HTTP client. A call either gives its data or throws an `ApiError`. */
import { signal } from "@preact/signals";
import createClient from "openapi-fetch";
import type { components, paths } from "./schema";

type Schemas = components["schemas"];
export type Atlas = Schemas["AtlasOut"];
export type BoxCell = Schemas["CellOut"];
export type Cause = Schemas["Cause"];
export type Checked = Schemas["CheckedOut"];
export type Credit = Schemas["Credit"];
export type Design = Schemas["DesignOut"];
export type Example = Schemas["ExampleOut"];
export type Family = Schemas["FamilyOut"];
export type Favourite = Schemas["FavouriteOut"];
export type Field = Schemas["SettingField"];
export type Finding = Schemas["BriefFindingOut"];
export type ForkOptions = Schemas["ForkOptions"];
export type FormData = Schemas["FormOut"];
export type Graph = Schemas["GraphOut"];
export type Grown = Schemas["GrownOut"];
export type Preview = Schemas["PreviewOut"];
export type Headline = Schemas["HeadlineOut"];
export type Link = Schemas["LinkOut"];
export type Made = Schemas["MadeOut"];
export type Material = Schemas["MaterialOut"];
export type Pick = Schemas["PickOut"];
export type Preset = Schemas["PresetOut"];
export type Project = Schemas["ProjectOut"];
export type ReadyMade = Schemas["ReadyMadeOut"];
export type Room = Schemas["RoomOut"];
export type Round = Schemas["RoundOut"];
export type Run = Schemas["RunOut"];
export type RunSummary = Schemas["RunSummary"];
export type Shortlist = Schemas["ShortlistOut"];
export type SocketMessage = Schemas["SocketMessage"];
export type Limit = Schemas["LimitOut"];
export type Sunlight = Schemas["SunlightOut"];
export type Star = Schemas["StarOut"];
export type Stars = Schemas["StarsOut"];
export type Readable = Schemas["ReadableOut"];
export type Stresses = Schemas["StressesOut"];
export type Study = Schemas["StudyOut"];
export type StudySummary = Schemas["StudySummary"];
export type Summary = Schemas["SummaryOut"];
export type Tile = Schemas["Tile"];
export type TradeOffs = Schemas["TradeOffsOut"];
export type View = Schemas["ViewOut"];
export type Settings = Preset["settings"];

export class ApiError extends Error {
  constructor(
    message: string,
    /** 0 if the server could not be reached. */
    readonly status: number,
    readonly causes: Cause[] = [],
  ) {
    super(message);
  }
}

function withCsrf(request: Request): Request {
  request.headers.set("X-CSRFToken", /(?:^|; )csrftoken=(\w+)/.exec(document.cookie)?.[1] ?? "");
  return request;
}

/** Who this browser is, once the first call has been made. */
export const me = signal<Schemas["MeOut"] | null>(null);

let session: Promise<unknown> | undefined;

/** Become a guest, or renew the cookie of the person that this browser already is. */
function openSession(): Promise<unknown> {
  session ??= fetch(withCsrf(new Request("/api/session", { method: "POST" })))
    .then(async (response) => {
      if (response.ok) me.value = await response.json();
      else if (response.status === 429) throw new ApiError((await response.json()).detail, 429);
      else if (response.status >= 500) session = undefined;
    })
    .catch((error) => {
      session = undefined;
      throw error;
    });
  return session;
}

export const api = createClient<paths>();
api.use({
  async onRequest({ request }) {
    await openSession();
    return withCsrf(request);
  },
});

type Answer<Data> = { data?: Data; error?: Schemas["ErrorOut"]; response: Response };

export async function call<Data>(request: Promise<Answer<Data>>): Promise<Data> {
  const { data, error, response } = await request.catch((failure) => {
    if (failure instanceof ApiError) throw failure;
    throw new ApiError("The server cannot be reached. Is it still running?", 0);
  });
  if (response.ok) return data as Data;
  if (response.status === 401) {
    session = undefined;
    throw new ApiError("Formgarden needs its cookie to know you. Allow it, and reload.", 401);
  }
  const message = error?.detail ?? `The server failed (${response.status}).`;
  throw new ApiError(message, response.status, error?.errors);
}

/** Ask again who this browser is. If nobody any more, the next call makes it a guest. */
export async function refreshMe(): Promise<void> {
  me.value = await call(api.GET("/api/me")).catch(() => me.value);
}

export function asApiError(error: unknown): ApiError {
  return error instanceof ApiError ? error : new ApiError(String(error), 500);
}

/** The options of a call whose path has only an id. */
export function byId(id: string) {
  return { params: { path: { id } } };
}

let presets: Promise<Preset[]> | undefined;

export function loadPresets(): Promise<Preset[]> {
  presets ??= call(api.GET("/api/presets")).catch((error) => {
    presets = undefined;
    throw error;
  });
  return presets;
}

const singlePresets = new Map<string, Preset>();

/** One preset, for a page that has no need of the whole list, which is large. */
async function loadPreset(name: string): Promise<Preset> {
  const params = { path: { name } };
  const preset =
    singlePresets.get(name) ?? (await call(api.GET("/api/presets/{name}", { params })));
  singlePresets.set(name, preset);
  return preset;
}

/** The preset of a run or a published design. If its plugin is missing, as the run remembers it. */
export async function presetOf(subject: {
  preset: string;
  missing_plugin: Run["missing_plugin"];
}): Promise<Preset> {
  if (subject.missing_plugin) return subject.missing_plugin.preset;
  const name = subject.preset;
  const listed = (await presets)?.find((each) => each.name === name);
  return listed ?? loadPreset(name);
}

/** The path of the page on which a preset's runs are set up, or null if a click starts them. */
export function setupPage(preset: Preset): string | null {
  return preset.studio ? `/${preset.studio}` : null;
}

/** A run with the preset that describes its settings and measures. */
export async function loadRun(id: string): Promise<{ run: Run; preset: Preset }> {
  const run = await call(api.GET("/api/runs/{id}", byId(id)));
  return { run, preset: await presetOf(run) };
}

/** Whether my role in a run is at least `needed`. For display only: the server decides. */
export function may({ role }: Run, needed: Run["role"]): boolean {
  const ranked = ["view", "vote", "edit", "owner"];
  return ranked.indexOf(role) >= ranked.indexOf(needed);
}

/** Whether a worker is evolving the run, or soon will be. */
export function isActive({ state }: RunSummary): boolean {
  return state === "queued" || state === "running";
}

export function loadReadable(id: string, generation: number, index: number): Promise<Readable> {
  const params = { path: { id, generation, index } };
  const route = "/api/runs/{id}/generations/{generation}/designs/{index}/readable";
  return call(api.GET(route, { params }));
}

export function loadStresses(id: string, generation: number, index: number): Promise<Stresses> {
  const params = { path: { id, generation, index } };
  const route = "/api/runs/{id}/generations/{generation}/designs/{index}/stresses";
  return call(api.GET(route, { params }));
}

export function loadSunlight(id: string, generation: number, index: number): Promise<Sunlight> {
  const params = { path: { id, generation, index } };
  const route = "/api/runs/{id}/generations/{generation}/designs/{index}/sunlight";
  return call(api.GET(route, { params }));
}

export function loadDesign(id: string, generation: number, index: number): Promise<Design> {
  const params = { path: { id, generation, index } };
  return call(api.GET("/api/runs/{id}/generations/{generation}/designs/{index}", { params }));
}
