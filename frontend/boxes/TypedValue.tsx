import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  label: string;
  value: number | string;
  onType(input: HTMLInputElement): void;
}

/** An input that follows a drag, but keeps what is being typed on a redraw. */
export function TypedValue({ label, value, onType }: Props) {
  const ref = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    (ref.current as HTMLInputElement).value = String(value);
  }, [value]);
  return (
    <input
      ref={ref}
      type="text"
      aria-label={label}
      onChange={(event) => onType(event.currentTarget)}
    />
  );
}
