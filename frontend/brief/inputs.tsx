/** The inputs of the brief's form, and the findings that are shown beside them. */
import { useId, useState } from "preact/hooks";
import type { Checked, Finding } from "../api/client";
import { sentence } from "../format";
import { typedNumber } from "../numerals";
import { AXES, type Path, type Table, textOf, tidy } from "./content";
import type { Editing } from "./useBrief";

export interface FormProps {
  editing: Editing;
  content: Table;
}

interface TextProps {
  label: string;
  value: unknown;
  placeholder?: string;
  list?: string;
  /** Called on Enter or on leaving the input. What it throws is shown below. */
  onEnter(text: string): void;
  onStep?(direction: number): void;
}

export function TextInput({ label, value, onEnter, onStep, ...attributes }: TextProps) {
  const [typed, setTyped] = useState<{ text: string; over: string; cause?: string } | null>(null);
  const causeId = useId();
  const written = textOf(value);
  const own = typed?.over === written ? typed : null;
  const enter = () => {
    if (!own) return;
    try {
      if (own.text !== written) onEnter(own.text);
      setTyped(null);
    } catch (error) {
      setTyped({ ...own, cause: (error as Error).message });
    }
  };
  const press = (event: KeyboardEvent) => {
    if (event.key === "Enter") enter();
    if (event.key === "Escape") setTyped(null);
    if (onStep && (event.key === "ArrowUp" || event.key === "ArrowDown")) {
      event.preventDefault();
      onStep(event.key === "ArrowUp" ? 1 : -1);
    }
  };
  return (
    <span class="field">
      <input
        {...attributes}
        type="text"
        dir="auto"
        autocomplete="off"
        aria-label={label}
        aria-invalid={Boolean(own?.cause)}
        aria-describedby={own?.cause && causeId}
        value={own?.text ?? written}
        onInput={(event) => setTyped({ text: event.currentTarget.value, over: written })}
        onBlur={enter}
        onKeyDown={press}
      />
      {own?.cause && (
        <small id={causeId} class="error" role="alert">
          {own.cause}
        </small>
      )}
    </span>
  );
}

interface NumberProps<Value> {
  label: string;
  value: unknown;
  /** What the up and down arrows add. */
  step?: Value;
  onEnter(value: Value): void;
}

export function NumberInput({ label, value, step, onEnter }: NumberProps<number>) {
  const canStep = step && typeof value === "number";
  return (
    <TextInput
      label={label}
      value={value}
      onEnter={(text) => onEnter(typedNumber(text))}
      onStep={canStep ? (direction) => onEnter(tidy(value + direction * step)) : undefined}
    />
  );
}

/** A row of numbers along x, y and z. */
export function VectorInput({
  label,
  unit,
  value,
  step,
  onEnter,
}: NumberProps<number[]> & { unit: string }) {
  const parts = AXES.map((_, axis) => (Array.isArray(value) ? (value[axis] ?? 0) : 0));
  return (
    <div class="row vector">
      <span>
        {label} <span class="unit">{unit}</span>
      </span>
      {AXES.map((name, axis) => (
        <div key={name} data-axis={name}>
          <NumberInput
            label={`${label} ${name}`}
            value={parts[axis]}
            step={step?.[axis]}
            onEnter={(typed) => onEnter(parts.with(axis, typed))}
          />
        </div>
      ))}
    </div>
  );
}

interface MenuProps {
  label: string;
  value: string;
  /** Titles by value. A present value that is not among them is offered too. */
  options: Record<string, string>;
  onChoose(value: string): void;
}

export function Menu({ label, value, options, onChoose }: MenuProps) {
  const all = Object.hasOwn(options, value) ? options : { [value]: value, ...options };
  return (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => onChoose(event.currentTarget.value)}
    >
      {Object.entries(all).map(([key, title]) => (
        <option key={key} value={key}>
          {title}
        </option>
      ))}
    </select>
  );
}

interface FindingsProps {
  checked: Checked | undefined;
  /** Which to show; all by default. */
  about?(path: Path): boolean;
  /** The words before a line's number. Without them, no line is given. */
  lineName?: string;
  /** Whether they stand under the zone that they are about, whose own key then says nothing. */
  isUnderZone?: boolean;
}

export function Findings({ checked, about = () => true, lineName, isUnderZone }: FindingsProps) {
  const notes = (findings: Finding[] | undefined, kind: string) =>
    findings
      ?.filter(({ path }) => about(path))
      .map(({ key, path, line, cause }) => (
        <p key={key + cause} class={`note ${kind}`}>
          {lineName && line && `${lineName} ${line}. `}
          {key && !(isUnderZone && path.length === 2) ? (
            <>
              <code>{key}</code>: {cause}
            </>
          ) : (
            sentence(cause)
          )}
        </p>
      ));
  return (
    <>
      {notes(checked?.mistakes, "error")}
      {notes(checked?.warnings, "warning")}
    </>
  );
}
