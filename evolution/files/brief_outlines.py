"""Writing into a brief the outlines that it names by their files."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from evolution.errors import BriefError, Finding, InputError, KeyPath
from evolution.files import outlines
from evolution.files.outlines.frames import printable
from evolution.files.outlines.model import ChoiceError, Plan
from evolution.files.outlines.neighbours import Surroundings, place_neighbours
from evolution.files.outlines.sites import place_site
from evolution.files.text import read_bytes
from evolution.problems.briefs.editing import Edit, edit_brief
from evolution.problems.briefs.grid import MILLIMETRES
from evolution.problems.briefs.parsing.buildings import read_lon_lat, read_origin
from evolution.problems.briefs.parsing.document import Document
from evolution.problems.briefs.parsing.entries import Entry, Findings
from evolution.problems.briefs.parsing.grids import read_cell, read_size
from evolution.problems.briefs.parsing.shapes import FARTHEST, MAX_POLYGON_CORNERS, MAX_ZONES

_USUAL_STOREYS = 12  # The height of a site whose size is left out.
_ROLES = ("context", "keep", "avoid", "support", "load")


def _names_a_file(value: Any) -> bool:
    return isinstance(value, str | dict)


class _Inliner:
    """Gathers the edits that put outlines in place of their files' names."""

    def __init__(self, document: Document, folder: Path, on_note: Callable[[str], object]) -> None:
        self.folder = folder
        self.on_note = on_note
        self.findings = Findings(document)
        self.brief = Entry(document.content, (), self.findings)
        self.edits: list[Edit] = []
        self.added: dict[str, list[dict[str, Any]]] = {role: [] for role in _ROLES}
        self.unit = self.brief["unit"].choice(MILLIMETRES) or ""
        self.cell = read_cell(self.brief["cell"]) or []
        size = self.brief["size"]
        is_implied = not size.is_given and _names_a_file(self.brief["outline"].value)
        self.size = [] if is_implied else read_size(size) or []
        self.origin = list(read_origin(self.brief["origin"]))
        self.lon_lat = read_lon_lat(self.brief["lon_lat"])
        self._stop_at_mistakes()

    def _stop_at_mistakes(self) -> None:
        if self.findings.mistakes:
            raise BriefError(self.findings.mistakes)

    def _options(self, entry: Entry, keys: tuple[str, ...]) -> tuple[str, dict[str, Any]]:
        """Return the file that a string or a table names, and what the table asks."""
        if isinstance(entry.value, str):
            return entry.value, {}
        entry.is_table(keys)
        if not isinstance(entry["file"].value, str):
            entry["file"].expected("a file's name in quotes")
        options: dict[str, Any] = {}
        if entry["layer"].is_given:
            options["layer"] = entry["layer"].name()
        if entry["unit"].is_given:
            options["file_unit"] = entry["unit"].choice(MILLIMETRES)
        if entry["number"].is_given:
            options["number"] = entry["number"].value
            if type(options["number"]) is not int:
                entry["number"].expected("a whole number")
        self._stop_at_mistakes()
        return entry["file"].value, options

    @contextmanager
    def _reading(self, path: KeyPath, name: str) -> Iterator[tuple[Plan, list[str]]]:
        """Give a file's plan and a list for notes. Notes and errors get its line and name."""
        line = self.findings.document.line_of(path)
        shown = printable(name)
        notes: list[str] = []
        try:
            yield outlines.read_plan(read_bytes(self.folder / name, outlines.MAX_BYTES)), notes
        except ValueError as error:  # An `InputError`, or a name that no file can have.
            how = f'. Write {path[-1]} = {{ file = "{shown}", layer = "..." }}'
            cause = f"{shown}: {error}{how if isinstance(error, ChoiceError) else ''}"
            raise BriefError([Finding(path, line, cause)]) from None
        self.on_note(f"line {line}: {shown}: {'; '.join(notes)}")

    def take_site(self) -> None:
        entry = self.brief["outline"]
        name, options = self._options(entry, ("file", "layer", "number", "unit"))
        origin = self.origin if self.brief["origin"].is_given else None
        with self._reading(entry.path, name) as (plan, notes):
            site = place_site(
                plan, self.unit, self.cell, origin=origin, lon_lat=self.lon_lat, **options
            )
            notes += site.notes
            if not self.size:
                self.size = [*site.size, _USUAL_STOREYS * self.cell[2]]
                self.edits.append(Edit(("size",), self.size))
                notes.append(f"size is taken as {self.size}, for {_USUAL_STOREYS} storeys")
            if origin is None:
                self.origin = site.origin
                self.edits.append(Edit(("origin",), site.origin))
            if site.lon_lat:
                self._take_place(site.lon_lat, notes)
        self.edits.append(Edit(entry.path, site.outline))
        self.added["avoid"] += [
            {"name": "hole in the site", "polygon": hole, "heights": [0, self.size[2]]}
            for hole in site.holes
        ]

    def _take_place(self, lon_lat: list[float], notes: list[str]) -> None:
        longitude, latitude = lon_lat
        self.lon_lat = (longitude, latitude)
        self.edits.append(Edit(("lon_lat",), lon_lat))
        sun = self.brief["sun"].value
        if not isinstance(sun, dict):
            return
        written = sun.get("latitude")
        if written is None:
            self.edits.append(Edit(("sun", "latitude"), round(latitude, 4)))
        elif isinstance(written, int | float) and not latitude - 1 < written < latitude + 1:
            notes.append(f"it lies at latitude {latitude:.2f}, which is not the brief's")

    def _surroundings(self) -> Surroundings:
        tables = [each.value for role in _ROLES for each in self.brief[role].items()]
        tables += [table for added in self.added.values() for table in added]
        polygons = [table.get("polygon") for table in tables if isinstance(table, dict)]
        polygons += [edit.value for edit in self.edits if edit.path[-1] == "polygon"]
        corners = sum(len(each) for each in polygons if isinstance(each, list))
        zones_left = MAX_ZONES - len(tables) + 1  # The first takes the place of its table.
        return Surroundings(
            self.unit,
            self.size,
            self.origin,
            self.lon_lat,
            zones_left,
            MAX_POLYGON_CORNERS - corners,
        )

    def take_zone(self, table: Entry) -> None:
        """Put a file's first outline in a zone's table, and the others in new tables."""
        entry = table["polygon"]
        heights = None
        if table["heights"].is_given:
            heights = table["heights"].numbers(2, -FARTHEST, FARTHEST, "two heights, [low, high]")
        self._stop_at_mistakes()
        name, options = self._options(entry, ("file", "layer", "unit"))
        with self._reading(entry.path, name) as (plan, notes):
            zones, own_notes = place_neighbours(plan, self._surroundings(), heights, **options)
            notes += [*own_notes, f"zones taken: {len(zones)}"]
            if len(zones) > 1 and table.path[0] == "load":
                raise InputError(f"expected one outline for a load; got {len(zones)}")
        first, *others = (
            table.value | {key: value for key, value in zone._asdict().items() if value}
            for zone in zones
        )
        self.edits += [
            Edit((*table.path, key), first[key]) for key in first if key in zones[0]._fields
        ]
        self.added[str(table.path[0])] += others


def with_outlines(document: Document, folder: Path, on_note: Callable[[str], object]) -> str | None:
    """Return a brief's text with each outline in place of its file, or None if it names none."""
    tables = [
        (role, place)
        for role in _ROLES
        if isinstance(document.content.get(role), list)
        for place, table in enumerate(document.content[role][:MAX_ZONES])
        if isinstance(table, dict) and _names_a_file(table.get("polygon"))
    ]
    names_site = _names_a_file(document.content.get("outline"))
    if not tables and not names_site:
        return None
    inliner = _Inliner(document, folder, on_note)
    if names_site:
        inliner.take_site()
    for role, place in tables:
        inliner.take_zone(inliner.brief[role].items()[place])
    text, _ = edit_brief(document.text, inliner.edits)
    content = Document(text).content
    additions = [
        Edit((role,), [*content.get(role, []), *added])
        for role, added in inliner.added.items()
        if added and isinstance(content.get(role, []), list)
    ]
    return edit_brief(text, additions)[0]
