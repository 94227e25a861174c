"""Which columns of a table of boxes hold the coordinates, by their names."""

import re
import unicodedata
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from evolution.errors import InputError, shorten

# Pairs of words for the two corners, each before or after the axis: x0, x_min, "Min X (mm)".
_CORNERS = (
    *(("0", "1"), ("1", "2"), ("min", "max"), ("minimum", "maximum"), ("low", "high")),
    *(("lo", "hi"), ("lower", "upper"), ("from", "to"), ("start", "end"), ("begin", "end")),
    *(("von", "bis"), ("anfang", "ende"), ("debut", "fin"), ("inicio", "fin"), ("van", "tot")),
)
# Pairs of names for opposite sides, which say nothing of the axis's letter.
_ACROSS = (
    *(("left", "right"), ("west", "east"), ("links", "rechts"), ("gauche", "droite")),
    ("izquierda", "derecha"),
)
_ALONG = (("front", "back"), ("south", "north"), ("near", "far"), ("vorne", "hinten"))
_UPWARD = (
    *(("bottom", "top"), ("base", "top"), ("floor", "ceiling"), ("floor", "roof")),
    *(("unten", "oben"), ("uk", "ok"), ("bas", "haut"), ("abajo", "arriba"), ("onder", "boven")),
)
_UNITS = ("mm", "cm", "m", "ft", "in")
_UNIT_IN_BRACKETS = re.compile(r"[(\[] ?(mm|cm|m|ft|in) ?[)\]]")
_LONGEST_NAME = 60

Pair = tuple[str, str]


def _pairs_for(axis: str) -> list[Pair]:
    after = [(axis + low, axis + high) for low, high in _CORNERS]
    return after + [(low + axis, high + axis) for low, high in _CORNERS]


_NAMED = {axis: _pairs_for(axis) for axis in "xyz"}
_KNOWN = {
    *(name for pairs in (*_NAMED.values(), _ACROSS, _ALONG, _UPWARD) for p in pairs for name in p)
}


class Columns(NamedTuple):
    """The places of the low corner's coordinates, and then of the high corner's."""

    places: list[int]
    notes: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def name_and_unit(field: str) -> tuple[str, str]:
    """Return a column's name in bare lower-case letters and digits, and its unit if it has one."""
    text = unicodedata.normalize("NFKD", field.lower())
    in_brackets = _UNIT_IN_BRACKETS.search(text)
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*|[\u0300-\u036f]", "", text))
    if len(words) > 1 and words[-1] in _UNITS:
        return "".join(words[:-1]), words[-1]
    return "".join(words), in_brackets[1] if in_brackets else ""


def _places_by_name(fields: list[str]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for place, field in enumerate(fields):
        if 1 < len(field) <= _LONGEST_NAME:
            name, _ = name_and_unit(field)
            if name in _KNOWN:
                places[name].append(place)
    return dict(places)


def _either_way_round(name: str, places: dict[str, list[int]]) -> list[int]:
    """Return the places of a name such as xmin, and of minx too."""
    turned = {name, name[1:] + name[0], name[-1] + name[:-1]}
    return sorted(place for each in turned for place in places.get(each, ()))


def _first_pair(pairs: list[Pair] | tuple[Pair, ...], places: dict[str, list[int]]) -> Pair | None:
    complete = (pair for pair in pairs if all(_either_way_round(name, places) for name in pair))
    return next(complete, None)


def _only_place(name: str, places: dict[str, list[int]]) -> int:
    found = _either_way_round(name, places)
    if len(found) != 1:
        raise InputError(f"the header should have one column {name}; it has {len(found)}")
    return found[0]


def _pairs_in(places: dict[str, list[int]]) -> list[Pair] | None:
    """Return the names of the low and the high side along x, y and perhaps z."""
    x_pair = _first_pair(_NAMED["x"], places) or _first_pair(_ACROSS, places)
    if x_pair is None:
        return None
    by_side = [_first_pair(_ALONG, places), _first_pair(_UPWARD, places)]
    unlettered = [pair for pair in by_side if pair]
    pairs = [x_pair]
    for axis in "yz":
        like_x = (x_pair[0].replace("x", axis, 1), x_pair[1].replace("x", axis, 1))
        if x_pair not in _NAMED["x"]:
            like_x = _NAMED[axis][0]
        is_begun = any(_either_way_round(name, places) for pair in _NAMED[axis] for name in pair)
        if is_begun:  # A side that is missing is then reported by its name.
            pairs.append(_first_pair([like_x, *_NAMED[axis]], places) or like_x)
        elif unlettered:
            pairs.append(unlettered.pop(0))
        elif axis == "y":
            pairs.append(like_x)
    return pairs


def columns_named(fields: list[str]) -> Columns | None:
    """Return where the coordinates are, or None if this row is no header."""
    places = _places_by_name(fields)
    pairs = _pairs_in(places) if len(places) > 1 else None
    if pairs is None or (pairs[0] in _ACROSS and len(places) < 4):
        return None
    found = [_only_place(pair[side], places) for side in (0, 1) for pair in pairs]
    units = {name_and_unit(fields[place])[1] for place in found} - {""}
    if len(units) > 1:
        raise InputError(f"the columns should have one unit; got {' and '.join(sorted(units))}")
    notes = [
        f"{shorten(fields[low])} and {shorten(fields[high])} are read as {axis}0 and {axis}1"
        for axis, pair, low, high in zip("xyz", pairs, found, found[len(pairs) :], strict=False)
        if pair not in _NAMED[axis]
    ]
    return Columns(found, tuple(notes))
