import { useEffect, useRef, useState } from "preact/hooks";

interface SliderProps {
  label: string;
  min?: number;
  max: number;
  value: number;
  /** The value in words, for a screen reader, where its number means nothing. */
  valueText?: string;
  onSlide(value: number): void;
}

export function Slider({ label, min = 0, max, value, valueText, onSlide }: SliderProps) {
  return (
    <input
      type="range"
      aria-label={label}
      min={min}
      max={max}
      value={value}
      aria-valuetext={valueText}
      disabled={max <= min}
      onInput={(event) => onSlide(event.currentTarget.valueAsNumber)}
    />
  );
}

interface PlayerProps extends SliderProps {
  playLabel: string;
  /** Whether the present value is on show. Playing waits for it, and so skips nothing unseen. */
  ready: boolean;
  stepMs: number;
  /** Long ranges are played in strides, to take about this many steps. */
  steps: number;
}

/** A slider from 0, with a button that plays it to its end. */
export function Player({ playLabel, ready, stepMs, steps, ...slider }: PlayerProps) {
  const { value, max, onSlide } = slider;
  const [playing, setPlaying] = useState(false);
  const end = useRef(max);
  end.current = max;

  useEffect(() => {
    if (!playing || !ready) return;
    if (value >= end.current) return setPlaying(false);
    const stride = Math.ceil(end.current / steps);
    const timer = setTimeout(() => onSlide(Math.min(value + stride, end.current)), stepMs);
    return () => clearTimeout(timer);
  }, [playing, ready, value]);

  return (
    <div class="player">
      <button
        type="button"
        class="round"
        aria-label={playing ? "Stop playing" : playLabel}
        title={playing ? "Stop playing" : playLabel}
        disabled={max <= 0}
        onClick={() => {
          if (!playing && value >= max) onSlide(0);
          setPlaying(!playing);
        }}
      >
        <svg viewBox="0 0 16 16" aria-hidden="true">
          <path d={playing ? "M4 4h8v8H4z" : "M5 3v10l8-5z"} />
        </svg>
      </button>
      <Slider
        {...slider}
        onSlide={(slid) => {
          setPlaying(false);
          onSlide(slid);
        }}
      />
    </div>
  );
}
