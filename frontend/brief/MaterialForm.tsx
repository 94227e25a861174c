import { api, call } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { tableOf, textOf } from "./content";
import { Findings, type FormProps, Menu, NumberInput } from "./inputs";

const FIGURES = [
  ["young_mpa", "Young's modulus", "MPa"],
  ["poisson", "Poisson's ratio", ""],
  ["density_kg_m3", "Density", "kg/m³"],
  ["strength_mpa", "Strength", "MPa"],
];

export function MaterialForm({ editing, content }: FormProps) {
  const materials = useLoaded("materials", () => call(api.GET("/api/briefs/materials"))).data ?? [];
  const table = tableOf(content.material);
  const named = materials.find(
    ({ name, figures }) =>
      name === textOf(content.material).toLowerCase() ||
      FIGURES.every(([key]) => table[key] === figures[key]),
  );
  const choose = (name: string) => {
    const chosen = materials.find((each) => each.name === name);
    if (!chosen) return;
    const value = Object.assign({ name: "" }, table, { name: chosen.label }, chosen.figures);
    editing.edit({ path: ["material"], value });
  };
  const setFigure = (key: string, value: number) => {
    if (content.material !== table) {
      editing.edit({ path: ["material"], value: { ...named?.figures, [key]: value } });
      return;
    }
    const unnaming =
      table.name === named?.label ? [{ path: ["material", "name"], value: null }] : [];
    editing.edit({ path: ["material", key], value }, ...unnaming);
  };
  const own: Record<string, string> = named ? {} : { "": textOf(table.name) || "Your own figures" };
  const options = {
    ...own,
    ...Object.fromEntries(materials.map(({ name, label }) => [name, label])),
  };
  return (
    <fieldset>
      <legend>Material</legend>
      <Menu label="Material" value={named?.name ?? ""} options={options} onChoose={choose} />
      {named && <small class="soft">Typical figures. {named.note}</small>}
      <details>
        <summary>Figures</summary>
        <div class="figures">
          {FIGURES.map(([key, label, unit]) => (
            <div key={key}>
              {label} <span class="unit">{unit}</span>
              <NumberInput
                label={label}
                value={table[key] ?? named?.figures[key]}
                onEnter={(value) => setFigure(key, value)}
              />
            </div>
          ))}
        </div>
      </details>
      <Findings checked={editing.checked} about={([key]) => key === "material"} />
    </fieldset>
  );
}
