"""Pieces of HTML that suit any notebook.

Text takes the notebook's own colour, and pictures bring their own ground, so both can be read in a
light theme and a dark one. There is no script, style sheet or inline SVG, since Jupyter removes
those from a notebook that came from someone else.
"""

from base64 import b64encode
from collections.abc import Iterable
from html import escape

_STAGE = "#eeece6"  # As in the app's viewer.


def text(plain: str) -> str:
    """Return text as HTML. In a span of their own, dollar signs do not begin a formula."""
    encodable = plain.encode(errors="replace").decode()
    return escape(encodable).replace("$", "<span>$</span>")


def block(content: str, style: str = "") -> str:
    return f'<div style="{style}">{content}</div>'


def heading(plain: str) -> str:
    return block(text(plain), "font-weight:600;font-size:1.15em")


def remark(plain: str) -> str:
    return block(text(plain), "opacity:0.8;max-width:44em")


def row(parts: Iterable[str]) -> str:
    """Return parts side by side, on as many lines as they need."""
    style = "display:flex;flex-wrap:wrap;align-items:flex-start;gap:12px;margin:8px 0"
    return block("".join(parts), style)


def image(data: bytes, media_type: str, description: str, size: tuple[int, int]) -> str:
    """Return a picture that holds its own data, and shrinks to fit a narrow page."""
    width, height = size
    source = f"data:{media_type};base64,{b64encode(data).decode()}"
    style = (
        f"display:block;margin:0;width:{width}px;max-width:100%;height:auto;"
        f"aspect-ratio:{width}/{height};object-fit:contain;"
        f"background-color:{_STAGE};border-radius:8px"
    )
    return f'<img src="{source}" alt="{escape(description)}" width="{width}" style="{style}">'


def svg_image(document: str, description: str, size: tuple[int, int]) -> str:
    return image(document.encode(errors="replace"), "image/svg+xml", description, size)


def swatch(colour: str, label: str) -> str:
    """Return one entry of a legend."""
    square = f'<span style="color:{escape(colour)}">■</span>'
    return f'<span style="white-space:nowrap;margin-right:10px">{square} {text(label)}</span> '


def table(rows: Iterable[tuple[str, str]]) -> str:
    """Return a table of labels and their values."""
    cell = "padding:2px 10px;font-weight:normal;text-align"
    lines = (
        f'<tr><th style="{cell}:left">{text(label)}</th>'
        f'<td style="{cell}:right">{text(value)}</td></tr>'
        for label, value in rows
    )
    return f'<table style="margin:0;width:auto"><tbody>{"".join(lines)}</tbody></table>'
