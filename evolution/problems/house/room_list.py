"""Reading a list of rooms: a line for each, such as `Kitchen, 12, window, next to Dining room`."""

import re
from collections.abc import Sequence

from evolution.encodings.plan.plans import MAX_ROOMS
from evolution.encodings.plan.programme import Room
from evolution.errors import InputError, shorten, suggestion
from evolution.numerals import is_number, typed_decimal

MAX_CHARACTERS = 10_000

_LONGEST_NAME = 40
_WORDS = ("hall", "through", "entrance", "window")
_RELATION = re.compile(r"(next to|off) (.+)", re.IGNORECASE)
_UNIT = re.compile(r" ?(m2|m²|sqm)$", re.IGNORECASE)
_HEADINGS = ("room", "rooms", "name")


def _mistake(name: str, cause: str) -> InputError:
    return InputError(f"'{shorten(name)}' {cause}")


def _rows(text: str) -> list[list[str]]:
    """Return each room's fields, without empty ones, comments and a spreadsheet's headings."""
    lines = [line for line in text.splitlines() if not line.lstrip().startswith("#")]
    rows = []
    for row in ";".join(lines).split(";"):
        fields = [" ".join(field.strip(' "').split()) for field in re.split("[,\t]", row)]
        if any(fields):
            rows.append([*fields[:2], *filter(None, fields[2:])])
    if rows and rows[0][0].lower() in _HEADINGS and "".join(rows[0][1:2]).lower()[:4] == "area":
        return rows[1:]
    return rows


def _area(name: str, fields: Sequence[str]) -> float:
    typed = _UNIT.sub("", fields[0]) if fields else ""
    if not is_number(typed):
        found = f"; got '{shorten(typed)}'" if typed else ""
        raise _mistake(name, f"needs its area in m² after a comma, as in 'Kitchen, 12'{found}")
    if len(fields) > 1 and fields[1].isdecimal():
        raise _mistake(name, "has two numbers; write its area with a decimal point, as in 12.5")
    area_m2 = typed_decimal(typed)
    if not 1 <= area_m2 <= 10_000:
        raise _mistake(name, f"should have 1 to 10,000 m²; got {shorten(typed)}")
    return round(area_m2, 2)


def _other_room(name: str, relation: str, other: str, names: dict[str, str]) -> str:
    if other.casefold() not in names:
        cause = f"is to be {relation} '{shorten(other)}', which is not in the list"
        raise _mistake(name, cause + suggestion(other, names))
    if names[other.casefold()] == name:
        raise _mistake(name, f"cannot be {relation} itself")
    return names[other.casefold()]


def _room(row: Sequence[str], names: dict[str, str]) -> Room:
    name = row[0]
    area_m2 = _area(name, row[1:])
    words = set()
    related: dict[str, list[str]] = {"next to": [], "off": []}
    for field in row[2:]:
        if match := _RELATION.fullmatch(field):
            relation = match[1].casefold()
            related[relation].append(_other_room(name, relation, match[2], names))
        elif field.lower() in _WORDS:
            words.add(field.lower())
        else:
            expected = "hall, through, entrance, window, next to ROOM or off ROOM"
            cause = f"has '{shorten(field)}'; expected {expected}{suggestion(field, _WORDS)}"
            raise _mistake(name, cause)
    if len(set(related["off"])) > 1:
        raise _mistake(name, "can be off one room only")
    return Room(
        name,
        area_m2,
        is_hall="hall" in words,
        is_through=bool(words & {"hall", "through", "entrance"}),
        is_entrance="entrance" in words,
        needs_window="window" in words,
        next_to=tuple(related["next to"]),
        off="".join(related["off"][:1]),
    )


def read_rooms(text: str) -> tuple[Room, ...]:
    """Return the rooms of a list, or raise `InputError` with the room and cause of a mistake."""
    rows = _rows(text)
    if not 1 <= len(rows) <= MAX_ROOMS:
        raise InputError(f"should list 1 to {MAX_ROOMS} rooms; got {len(rows)}")
    names: dict[str, str] = {}  # By their spelling without capitals.
    for number, (name, *_) in enumerate(rows, start=1):
        if not name:
            raise InputError(f"room {number} has no name")
        if len(name) > _LONGEST_NAME or '"' in name or not name.isprintable():
            cause = f"should be at most {_LONGEST_NAME} printable characters, with no double quote"
            raise _mistake(name, cause)
        if name.casefold() in names:
            raise _mistake(name, "is listed twice; number rooms of one kind, as in 'Bedroom 2'")
        names[name.casefold()] = name
    rooms = tuple(_room(row, names) for row in rows)
    entrances = [room.name for room in rooms if room.is_entrance]
    if len(entrances) > 1:
        raise _mistake(entrances[1], f"cannot be the entrance, since '{entrances[0]}' is")
    return rooms
