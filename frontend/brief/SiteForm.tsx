import { count } from "../format";
import { PlotFields } from "./building/PlotFields";
import { AXES, isBuilding, mirrorOf, numbersOf, siteOf, textOf, UNITS } from "./content";
import { Findings, type FormProps, Menu, NumberInput, TextInput, VectorInput } from "./inputs";
import { resizing } from "./zones";

export const SITE_KEYS = [
  "title",
  "unit",
  "size",
  "cell",
  "mirror",
  "free_standing",
  "outline",
  "setback",
  "origin",
  "lon_lat",
];

export function SiteForm({ editing, content }: FormProps) {
  const set = (key: string, value: unknown) => editing.edit({ path: [key], value });
  const unit = textOf(content.unit);
  const mirror = mirrorOf(content);
  const grid = editing.checked?.grid;
  const resize = (to: number[]) => {
    const from = numbersOf(content.size, 3);
    if (from && to.every((length) => length > 0)) editing.edit(...resizing(content, from, to));
    else set("size", to);
  };
  const toggleMirror = (toggled: string) => {
    const axes = AXES.filter((axis) => mirror.includes(axis) !== (axis === toggled));
    set("mirror", axes.length ? axes : null);
  };
  return (
    <fieldset>
      <legend>Site {grid && <span class="soft">{count(grid.count, "cell")}</span>}</legend>
      <div class="row">
        <span>Title</span>
        <TextInput label="Title" value={content.title} onEnter={(title) => set("title", title)} />
      </div>
      <VectorInput
        label="Size"
        unit={unit}
        value={content.size}
        step={siteOf(content)?.cell}
        onEnter={resize}
      />
      {Array.isArray(content.cell) && (
        <VectorInput
          label="Cell"
          unit={unit}
          value={content.cell}
          onEnter={(cell) => set("cell", cell)}
        />
      )}
      <div class="row">
        <span>{Array.isArray(content.cell) ? "Unit" : "Cell"}</span>
        {!Array.isArray(content.cell) && (
          <NumberInput label="Cell" value={content.cell} onEnter={(cell) => set("cell", cell)} />
        )}
        <Menu
          label="Unit of every length"
          value={unit}
          options={Object.fromEntries(UNITS.map((each) => [each, each]))}
          onChoose={(chosen) => set("unit", chosen)}
        />
      </div>
      <div class="row">
        <span>Mirror</span>
        <div class="actions">
          {AXES.filter((axis) => axis !== "z" || !isBuilding(content) || mirror.includes(axis)).map(
            (axis) => (
              <label key={axis} class="check">
                <input
                  type="checkbox"
                  aria-label={`Mirror ${axis}`}
                  checked={mirror.includes(axis)}
                  onChange={() => toggleMirror(axis)}
                />
                {axis}
              </label>
            ),
          )}
          {!isBuilding(content) && (
            <label class="check apart" title="It stands loose on the ground, and must not tip over">
              <input
                type="checkbox"
                checked={content.free_standing === true}
                onChange={(event) => set("free_standing", event.currentTarget.checked || null)}
              />
              Stands free
            </label>
          )}
        </div>
      </div>
      {isBuilding(content) && <PlotFields editing={editing} content={content} />}
      <Findings checked={editing.checked} about={([key]) => SITE_KEYS.includes(String(key))} />
    </fieldset>
  );
}
