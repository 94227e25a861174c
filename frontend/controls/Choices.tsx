import { useId } from "preact/hooks";

interface Props<Choice extends string> {
  label: string;
  choices: readonly Choice[];
  value: Choice;
  titleOf(choice: NoInfer<Choice>): string;
  onChoose(choice: Choice): void;
}

/** Radio buttons that look like one segmented control. */
export function Choices<Choice extends string>(props: Props<Choice>) {
  const name = useId();
  return (
    <div class="choices" role="radiogroup" aria-label={props.label}>
      {props.choices.map((choice) => (
        <label key={choice}>
          <input
            type="radio"
            name={name}
            checked={choice === props.value}
            onChange={() => props.onChoose(choice)}
          />
          {props.titleOf(choice)}
        </label>
      ))}
    </div>
  );
}
