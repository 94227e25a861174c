import { useCallback, useMemo, useRef, useState } from "preact/hooks";
import { query, setQuery } from "../address";
import { api, call, type Example, type Grown, loadPresets, type Preset } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import type { Mark } from "../controls/code/codeMirror";
import { RulesText } from "../controls/code/RulesText";
import { OpenFile, sending } from "../controls/OpenFile";
import { PlotOrPrint } from "../design/FigureDownload";
import { sentence } from "../format";
import { StartDialog } from "../presets/StartDialog";
import { Page, PendingPage, Waiting } from "../site/Page";
import { ColourControls, useAppearance } from "../viewer/ColourControls";
import { useDialled } from "../viewer/Dial";
import { FormView, useCells } from "../viewer/FormView";
import { GrowthFacts, Notes } from "../viewer/Growth";
import { ShownHeadline } from "../viewer/headline";
import { type SharedOrbit, useOrbitInUrl } from "../viewer/orbit";
import { Scores } from "../viewer/Scores";
import * as drafts from "./drafts";
import { Reference } from "./Reference";
import { startsFrom } from "./starts";
import { Translated } from "./Translated";

const TYPING_REST_MS = 200;

interface Props {
  presets: Preset[];
  examples: Example[];
  draft: drafts.Draft;
}

function download(text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
  Object.assign(document.createElement("a"), { href, download: "design.rules" }).click();
  URL.revokeObjectURL(href);
}

/** The names of a Fractint file's systems. The server decides what each one holds. */
function entriesIn(text: string): string[] {
  const blocks = [...text.replace(/;.*/g, "").matchAll(/^[ \t]*([^\s{}]+)[ \t]*\{([^{}]*)/gm)];
  const systems = blocks.filter(([, , body]) => /^[ \t]*axiom/im.test(body));
  return [...new Set(systems.map(([, name]) => name))];
}

function Preview({
  grown,
  orbit,
  stale,
  growing,
}: {
  grown: Grown & drafts.Draft;
  orbit: SharedOrbit;
  stale: boolean;
  growing: boolean;
}) {
  const shown = useAppearance(useDialled(grown, grown.text, grown.problem));
  const { cells, colours } = shown;
  const look = useMemo(() => ({ colourOf: colours.of }), [colours]);
  const bare = useCells(grown.form);
  return (
    <>
      <div class={`stage ${stale ? "stale" : ""}`}>
        <FormView cells={cells} look={look} orbit={orbit} label="Preview" focusable />
        <ColourControls {...shown} />
        {growing && <span class="caption growing">Growing…</span>}
      </div>
      <GrowthFacts grown={grown} cells={bare} />
    </>
  );
}

function Editor({ presets, examples, draft: opening }: Props) {
  const orbit = useOrbitInUrl();
  const [draft, setDraft] = useState(opening);
  const [starting, setStarting] = useState<string | null>(null);
  const latest = useRef(draft);
  latest.current = draft;
  const edit = useCallback((text: string) => {
    const edited = { ...latest.current, text };
    drafts.saveDraft(edited);
    setDraft(edited);
    setQuery(drafts.NO_SOURCE);
  }, []);
  const open = (name: string) => {
    const example = examples.find((each) => each.name === name);
    setDraft(example ? drafts.draftOfExample(example) : (drafts.savedDraft() ?? draft));
    setQuery({ ...drafts.NO_SOURCE, example: example?.name ?? null });
    orbit.value = null;
  };

  const openFile = async (file: File) => {
    edit((await call(api.POST("/api/imports/rules", sending(file)))).text);
    orbit.value = null;
  };

  const { text, problem, settings } = draft;
  const entries = entriesIn(text);
  const [chosenEntry, setEntry] = useState("");
  const entry = entries.includes(chosenEntry) ? chosenEntry : entries[0];
  const [stepped, setStepped] = useState<{ text: string; entry?: string; rewrites: number }>();
  const rewrites = stepped?.text === text && stepped.entry === entry ? stepped.rewrites : null;
  const body = { rules: text, entry, rewrites, problem, settings };
  const preview = useLoaded(
    JSON.stringify(body),
    async () => ({
      ...(await call(api.POST("/api/grow", { body }))),
      ...draft,
      preset: presets.find(({ name }) => name === problem),
    }),
    TYPING_REST_MS,
  );
  const { data: grown, error } = preview;
  const marks = useMemo((): Mark[] => {
    const severity = error ? "error" : "warning";
    const causes = error?.causes ?? grown?.remarks ?? [];
    return causes.filter(({ line }) => line).map((cause) => ({ ...cause, severity }));
  }, [grown, error]);
  const showsLines =
    Boolean(grown?.form.figure) && !(query("show") === "cells" && grown?.form.cells);
  const translation = !error && (showsLines ? grown?.continuous_translation : grown?.translation);
  // Only a translation says the rewrites that were stepped to.
  const steppedText = rewrites !== null && grown?.continuous_translation;
  const toPlot = steppedText ? { rules: steppedText } : { rules: text, entry };
  const starts = grown ? startsFrom(grown, presets) : [];
  const chosenStart = starts.find(({ preset }) => preset.name === starting);
  const source = examples.find(({ rules }) => rules === text)?.name ?? (query("run") ? "run" : "");

  return (
    <Page title="Rules editor" class="editor">
      <div class="heading">
        <h1>Rules editor</h1>
        <div class="actions">
          <OpenFile title="Open a file" accept=".rules,.l,.ls,.txt" onOpen={openFile} />
          <button type="button" onClick={() => download(text)}>
            Download
          </button>
          {grown?.form.figure && !error && <PlotOrPrint {...toPlot} />}
          {starts.map((start) => (
            <button
              key={start.preset.name}
              type="button"
              class={start === starts.at(-1) ? "primary" : ""}
              disabled={!!error}
              onClick={() => setStarting(start.preset.name)}
            >
              {start.label}
            </button>
          ))}
        </div>
      </div>
      <div class="halves">
        <div class="writing">
          <div class="fields">
            <label class="field">
              Open
              <select value={source} onChange={(event) => open(event.currentTarget.value)}>
                {(source === "" || drafts.savedDraft()) && <option value="">My draft</option>}
                {source === "run" && <option value="run">A design from a run</option>}
                {examples.map(({ name, title }) => (
                  <option key={name} value={name}>
                    {title}
                  </option>
                ))}
              </select>
            </label>
            <label class="field">
              Measure as
              <select
                value={problem ?? ""}
                onChange={({ currentTarget }) =>
                  setDraft({ text, problem: currentTarget.value || null, settings: {} })
                }
              >
                <option value="">Not measured</option>
                {presets.map(({ name, title }) => (
                  <option key={name} value={name}>
                    {title}
                  </option>
                ))}
              </select>
            </label>
            {entries.length > 1 && (
              <label class="field">
                Entry
                <select
                  value={entry}
                  onChange={({ currentTarget }) => setEntry(currentTarget.value)}
                >
                  {entries.map((name) => (
                    <option key={name}>{name}</option>
                  ))}
                </select>
              </label>
            )}
          </div>
          {grown && translation && (
            <Translated
              rewrites={grown.rewrites}
              onRewrites={(rewrites) => setStepped({ text, entry, rewrites })}
              onEdit={() => edit(translation)}
            />
          )}
          <RulesText text={text} onEdit={edit} marks={marks} />
          {error && (
            <p class="note error" role="alert">
              {sentence(error.message)}
            </p>
          )}
          {!error && (
            <Notes notes={marks.map((m) => `Line ${m.line}, column ${m.column}: ${m.cause}`)} />
          )}
          <Reference isContinuous={showsLines} />
        </div>
        <div class="viewer">
          {grown ? (
            <Preview grown={grown} orbit={orbit} stale={!!error} growing={!preview.current} />
          ) : (
            <div class="stage">{!error && <Waiting>Growing…</Waiting>}</div>
          )}
          {grown && !error && <Notes notes={grown.notes} />}
          {grown?.preset && (
            <ShownHeadline.Provider value={grown.headline}>
              <Scores {...grown} preset={grown.preset} />
            </ShownHeadline.Provider>
          )}
        </div>
      </div>
      {chosenStart && (
        <StartDialog
          preset={chosenStart.preset}
          settings={{ ...settings, ...chosenStart.settings }}
          onClose={() => setStarting(null)}
        />
      )}
    </Page>
  );
}

export function EditorPage() {
  const { data, error } = useLoaded("editor", async () => {
    const [presets, opening] = await Promise.all([loadPresets(), drafts.openingDraft()]);
    return { presets, ...opening };
  });
  return data ? <Editor {...data} /> : <PendingPage error={error} />;
}
