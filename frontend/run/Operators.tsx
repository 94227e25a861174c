/** How often each operator has beaten the parent, beside the weights that can be changed. */
import { useState } from "preact/hooks";
import { api, byId, call, may, type Preset, type Run } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { SettingsDialog } from "../controls/settings/SettingsDialog";
import { number, operatorName, percent } from "../format";

const REST_MS = 1000;
const BESIDE_WEIGHTS = ["tournament_size", "operator_weights"];

interface Props {
  run: Run;
  preset: Preset;
  generation: number;
  onChanged(): void;
}

export function Operators({ run, preset, generation, onChanged }: Props) {
  const [open, setOpen] = useState(false);
  const [changing, setChanging] = useState(false);
  const load = () => call(api.GET("/api/runs/{id}/operators", byId(run.id)));
  const { data = [] } = useLoaded(open ? `${generation}` : null, load, REST_MS);
  const rows = data.map((row) => ({ ...row, share: row.better / row.children }));
  const most = Math.max(...rows.map(({ share }) => share), 1e-9);
  const fields = preset.fields
    .filter(({ name }) => BESIDE_WEIGHTS.includes(name) || name.startsWith("weight_"))
    .map((field) => {
      const isWeight = field.name.startsWith("weight_");
      return {
        ...field,
        main: true,
        title: isWeight ? operatorName(field.name.slice(7)) : field.title,
      };
    });
  return (
    <details class="record" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>Operators</summary>
      <p class="soft">
        An operator is one way to make a child from its parents. The higher its weight, the more
        often it is used.
      </p>
      <div class="scrolls">
        <table>
          <thead>
            <tr>
              <th>Operator</th>
              <th>Beat the parent</th>
              <th>Times</th>
              <th>Children</th>
              <th>{run.settings.operator_weights === "adaptive" ? "Base weight" : "Weight"}</th>
            </tr>
          </thead>
          <tbody>
            {rows
              .toSorted((one, other) => other.share - one.share)
              .map(({ operator, share, better, children }) => (
                <tr key={operator}>
                  <td>{operatorName(operator)}</td>
                  <td>
                    <meter value={share} max={most} aria-hidden="true" /> {percent(share)}
                  </td>
                  <td>{number(better)}</td>
                  <td>{number(children)}</td>
                  <td>{run.settings[`weight_${operator}`]}</td>
                </tr>
              ))}
          </tbody>
        </table>
      </div>
      {may(run, "edit") && (
        <button type="button" onClick={() => setChanging(true)}>
          Change weights and tournament size
        </button>
      )}
      {changing && (
        <SettingsDialog
          title="From the next generation on"
          action="Apply"
          fields={fields}
          values={run.settings}
          onSubmit={(body) =>
            call(api.PATCH("/api/runs/{id}/settings", { ...byId(run.id), body })).then(onChanged)
          }
          onClose={() => setChanging(false)}
        />
      )}
    </details>
  );
}
