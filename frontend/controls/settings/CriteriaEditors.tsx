/** Choosing a problem's measures: as objectives, or as the axes of an atlas. */
import type { EditorProps } from "./editorProps";

const MOST_OBJECTIVES = 10;
const LEAST_OBJECTIVES = 2;

function entriesOf(text: string): string[] {
  return text.split(",").map((entry) => entry.trim());
}

function measureOf(entry: string): string {
  return entry.split(":")[0];
}

interface MenuProps extends Pick<EditorProps, "field" | "locked"> {
  id?: string;
  label: string;
  value: string;
  /** What its empty choice is called, if it has one. */
  empty?: string;
  /** Measures that are chosen elsewhere. */
  taken?: string[];
  onChoose(value: string): void;
}

function Menu({ id, label, field, locked, value, empty, taken = [], onChoose }: MenuProps) {
  const named = Object.entries(field.named_values).filter(
    ([name]) => !taken.includes(measureOf(name)),
  );
  return (
    <select
      id={id}
      aria-label={label}
      value={value}
      disabled={locked}
      onInput={({ currentTarget }) => onChoose(currentTarget.value)}
    >
      {empty && <option value="">{empty}</option>}
      {value && !(value in field.named_values) && <option>{value}</option>}
      {named.map(([name, title]) => (
        <option key={name} value={name}>
          {title}
        </option>
      ))}
    </select>
  );
}

export function ObjectivesEditor({ id, text, onEdit, ...shared }: EditorProps) {
  const titles = shared.field.named_values;
  // The menus list a measure's own better direction under its bare name.
  const asListed = (entry: string) => {
    const [measure, better] = entry.split(":");
    return titles[measure]?.endsWith(`, ${better}`) ? measure : entry;
  };
  const entries = entriesOf(text).filter(Boolean).map(asListed);
  const measures = new Set(Object.keys(titles).map(measureOf));
  const hasRoom = !shared.locked && entries.length < Math.min(MOST_OBJECTIVES, measures.size);
  const chosen = hasRoom ? [...entries, ""] : entries;
  const removal = entries.length > LEAST_OBJECTIVES ? "Remove" : undefined;
  return (
    <div class="objectives">
      {chosen.map((value, place) => (
        <Menu
          key={place}
          {...shared}
          id={place ? undefined : id}
          label={`Objective ${place + 1}`}
          value={value}
          empty={value ? removal : "Add an objective…"}
          taken={chosen.toSpliced(place, 1).map(measureOf)}
          onChoose={(to) => onEdit(chosen.with(place, to).filter(Boolean).join(","))}
        />
      ))}
    </div>
  );
}

function axisText([name, low, high]: string[]): string {
  return low || high ? `${name}:${low}..${high}` : name;
}

export function AxesEditor({ id, text, onEdit, ...shared }: EditorProps) {
  const axes = entriesOf(text).map((entry) => {
    const [, name = "", low = "", high = ""] = /^([^:]*)(?::(.*)\.\.(.*))?/.exec(entry) ?? [];
    return [name, low, high];
  });
  return (
    <div class="axes">
      {["Across", "Up"].map((label, place) => {
        const own = axes[place] ?? ["", "", ""];
        const change = (to: string[]) => onEdit(axes.toSpliced(place, 1, to).map(axisText).join());
        return (
          <div key={label}>
            <span class="soft">{label}</span>
            <Menu
              {...shared}
              id={place ? undefined : id}
              label={label}
              value={own[0]}
              onChoose={(name) => change([name, "", ""])}
            />
            {["from", "to"].map((end, side) => (
              <input
                key={end}
                type="number"
                step="any"
                aria-label={`${label}, ${end}`}
                placeholder={end}
                value={own[side + 1]}
                disabled={shared.locked}
                onInput={({ currentTarget }) => change(own.with(side + 1, currentTarget.value))}
              />
            ))}
          </div>
        );
      })}
    </div>
  );
}
