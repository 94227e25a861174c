/** A drawing area that reports clicks and drags. Places run from 0 to 1, rightward and upward. */
import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";

export type Place = [number, number];

const LEAST_DRAG_PX = 5;
export const SIDE = 1000;

export function at([x, y]: Place): string {
  return `${(x * SIDE).toFixed(1)} ${((1 - y) * SIDE).toFixed(1)}`;
}

export function Box({ from, to }: { from: Place; to: Place }) {
  const corners: Place[] = [from, [from[0], to[1]], to, [to[0], from[1]]];
  return <path class="brush" d={`M${corners.map(at).join("L")}Z`} />;
}

interface Props {
  label: string;
  children: ComponentChildren;
  onDrag(from: Place, to: Place): void;
  /** `size` is the area's, in pixels. */
  onClick(place: Place, size: Place): void;
}

export function Plot({ label, children, onDrag, onClick }: Props) {
  const press = useRef<{ from: Place; dragged: boolean } | null>(null);
  const locate = (event: PointerEvent): [Place, Place] => {
    const { left, bottom, width, height } = (
      event.currentTarget as Element
    ).getBoundingClientRect();
    const shares = [(event.clientX - left) / width, (bottom - event.clientY) / height];
    return [shares.map((share) => Math.min(Math.max(share, 0), 1)) as Place, [width, height]];
  };
  return (
    <svg
      class="plot"
      role="img"
      aria-label={label}
      viewBox={`0 0 ${SIDE} ${SIDE}`}
      preserveAspectRatio="none"
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        press.current = { from: locate(event)[0], dragged: false };
      }}
      onPointerMove={(event) => {
        if (!press.current) return;
        const { from } = press.current;
        const [to, size] = locate(event);
        press.current.dragged ||= pixelsApart(from, to, size) >= LEAST_DRAG_PX;
        if (press.current.dragged) onDrag(from, to);
      }}
      onPointerUp={(event) => {
        if (press.current && !press.current.dragged) onClick(...locate(event));
        press.current = null;
      }}
      onPointerCancel={() => {
        press.current = null;
      }}
    >
      {children}
    </svg>
  );
}

export function pixelsApart(one: Place, other: Place, size: Place): number {
  return Math.hypot((one[0] - other[0]) * size[0], (one[1] - other[1]) * size[1]);
}
