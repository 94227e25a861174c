/** The site itself: its far walls ruled in cells, its mirrors and its marked sides. */
import { AXES, type Site } from "./content";
import { othersThan, type Projection } from "./projection";
import type { Bounds } from "./zones";

const CLOSEST_RULING_PIXELS = 7;
const MARK_OFFSET_PIXELS = 26;

interface Props {
  site: Site;
  view: Projection;
}

function ruling({ site, view }: Props, wall: number): string {
  const start = [0, 0, 0].with(wall, view.nearEnd(wall) ? 0 : site.size[wall]);
  const [one, other] = othersThan(wall);
  const lines = (axis: number, along: number) => {
    const side = site.cell[axis];
    const gap = side * Math.ceil(CLOSEST_RULING_PIXELS / (side * view.scale));
    return Array.from({ length: Math.floor(site.size[axis] / gap) }, (_, index) => {
      const from = start.with(axis, (index + 1) * gap);
      return view.line(from, from.with(along, site.size[along]));
    });
  };
  return [...lines(one, other), ...lines(other, one)].join("");
}

/** A side's length, written outside the lowest edge along it, or the leftmost upright. */
function SideMark({ site, view, axis }: Props & { axis: number }) {
  const [one, other] = othersThan(axis);
  const middle = site.size.map((length) => length / 2);
  const edges = [0, site.size[one]].flatMap((first) =>
    [0, site.size[other]].map((second) => view.point(middle.with(one, first).with(other, second))),
  );
  const [along, up] = view.axis(axis);
  const outward = axis === 2 ? [-1, 0] : [-up * Math.sign(along || 1), Math.abs(along)];
  const reach = ([x, y]: number[]) => x * outward[0] + y * outward[1];
  const [x, y] = edges.reduce((best, each) => (reach(each) > reach(best) ? each : best));
  const offset = MARK_OFFSET_PIXELS / Math.hypot(...outward) / 1.6;
  const angle = axis === 2 ? -90 : (Math.atan(up / along) * 180) / Math.PI;
  const place = `translate(${x + outward[0] * offset} ${y + outward[1] * offset}) rotate(${angle})`;
  return (
    <text transform={place}>
      {AXES[axis]} {site.size[axis]} {site.unit}
    </text>
  );
}

export function SiteFrame(props: Props & { mirror: string[]; isGrounded: boolean }) {
  const { site, view } = props;
  const whole: Bounds = [[0, 0, 0], site.size];
  const [x, y] = view.point(whole[0]);
  return (
    <g class="site-frame">
      {AXES.map((name, axis) => (
        <g key={name}>
          <path class="wall" d={view.face(whole, axis, 1 - view.nearEnd(axis))} />
          <path class="ruling" d={ruling(props, axis)} />
          <path class="edge" d={view.face(whole, axis, view.nearEnd(axis))} />
          {props.mirror.includes(name) && (
            <path
              class="mirror"
              d={view.face([whole[0].with(axis, site.size[axis] / 2), site.size], axis, 0)}
            />
          )}
          {!view.isEndOn(axis) && <SideMark site={site} view={view} axis={axis} />}
        </g>
      ))}
      {props.isGrounded && <path class="ground" d={view.face(whole, 2, 0)} />}
      <circle cx={x} cy={y} r="2.5" />
      <text x={x - 9} y={y + 9}>
        0
      </text>
    </g>
  );
}
