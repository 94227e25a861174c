"""A study's curves as an SVG picture."""

from collections.abc import Iterator, Mapping
from math import ceil, floor, log10
from unicodedata import category
from xml.sax.saxutils import escape

from evolution.errors import shorten
from evolution.files.direction import isolated
from evolution.geometry import views
from evolution.search.studies import Finding

_COLOURS = (views.BLUE, views.ORANGE, views.GREEN, views.PINK, views.RED, views.SKY, "#000", "#999")
_WIDTH, _HEIGHT = 760, 380
_LEFT, _RIGHT, _TOP, _BOTTOM = 84, 600, 44, 330


def round_ticks(low: float, high: float) -> list[float]:
    """About five round numbers that span the range."""
    rough = (high - low) / 5 or 1
    step = next(s for m in (1, 2, 5, 10) if (s := m * 10 ** floor(log10(rough))) >= rough)
    first = floor(low / step)
    return [n * step for n in range(first, max(ceil(high / step), first + 1) + 1)]


def svg_text(x: float, y: float, text: str, anchor: str, colour: str = "#555") -> str:
    """Return an element that shows any text as it is."""
    # Format characters join letters and set directions, so they stay.
    kept = (each if each.isprintable() or category(each) == "Cf" else " " for each in text)
    printable = escape("".join(kept))
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{printable}</text>'
    )


def _parts(title: str, findings: Mapping[str, Finding]) -> Iterator[str]:
    points = [point for finding in findings.values() for point in finding.curve.items()]
    xs = round_ticks(0, max([5, *(number for number, _ in points)]))
    lowest = min((own.lower for _, own in points), default=0)
    ys = round_ticks(lowest, max((own.upper for _, own in points), default=1))

    def at(x: float, y: float) -> tuple[float, float]:
        up = (y - ys[0]) / (ys[-1] - ys[0])
        return _LEFT + (_RIGHT - _LEFT) * x / xs[-1], _BOTTOM + (_TOP - _BOTTOM) * up

    def line(finding: Finding, part: int) -> list[str]:
        return ["{:.1f},{:.1f}".format(*at(n, own[part])) for n, own in finding.curve.items()]

    yield svg_text(
        _LEFT, 24, f"{isolated(title)}: best fitness, median and quartiles", "start", "#000"
    )
    yield svg_text((_LEFT + _RIGHT) / 2, _HEIGHT - 10, "Generation", "middle")
    for x in xs:
        yield svg_text(at(x, ys[0])[0], _BOTTOM + 18, f"{x:,.0f}", "middle")
    for y in ys:
        yield f'<path d="M{_LEFT} {at(0, y)[1]:.1f}H{_RIGHT}" stroke="#e5e5e5"/>'
        yield svg_text(_LEFT - 8, at(0, y)[1] + 4, f"{y:,.10g}", "end")
    for row, ((label, finding), colour) in enumerate(zip(findings.items(), _COLOURS, strict=False)):
        band, median = (
            " ".join(line(finding, 0) + line(finding, 2)[::-1]),
            " ".join(line(finding, 1)),
        )
        yield f'<polygon points="{band}" fill="{colour}" opacity="0.15"/>'
        yield f'<polyline points="{median}" fill="none" stroke="{colour}" stroke-width="2"/>'
        yield f'<path d="M{_RIGHT + 16} {_TOP + 20 * row}h14" stroke="{colour}" stroke-width="3"/>'
        yield svg_text(_RIGHT + 36, _TOP + 20 * row + 4, isolated(shorten(label, 18)), "start")


def study_chart(title: str, findings: Mapping[str, Finding]) -> bytes:
    """`findings` are by the labels of their values."""
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        'font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="#fff"/>'
    )
    return "\n".join([opening, *_parts(title, findings), "</svg>\n"]).encode()
