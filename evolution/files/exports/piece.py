"""What is made of a design: its material, at a size."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import field_validator

from evolution.arrays import FloatArray
from evolution.errors import InputError
from evolution.files.exports.storeys import origin_m
from evolution.files.pictures import colours_of
from evolution.geometry.form import KIND, SPACE, Form
from evolution.geometry.lattices import LATTICES
from evolution.geometry.solids import RADII
from evolution.problems.base import Problem
from evolution.problems.briefs.base import BriefProblem
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.reading import Brief
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.search.designs import Design, built_of, problem_of
from evolution.settings import Settings, setting

MAX_CUBES, MAX_BALLS = 300_000, 25_000


def _length(title: str, description: str) -> Any:
    return setting(None, title, description, group="File", unit="mm", ge=1e-3, le=1e6)


class Options(Settings):
    cell_size: float | None = _length("Cell size", "By default 1, or a beam's or a brief's own.")
    depth: float | None = _length("Depth", "Of a flat form of squares; by default one cell.")
    section: str | None = setting(None, "Section", "For outlines in 3D, such as y=3.", group="File")
    smooth: bool = setting(False, "Smooth", "Round off a structure's mesh.", group="File")
    lines: bool = setting(False, "Lines", "Write a figure, and not its cells.", group="File")
    size: float | None = _length("Size", "A figure's longest side; by default 150.")
    min_thickness: float | None = _length("Least thickness", "Of a figure's mesh; to print, 1.")
    voxels: int | None = setting(
        None, "Voxels", "Along a figure's longest side; by default 64.", group="File", ge=1, le=256
    )

    @property
    def asks_for_figure(self) -> bool:
        """Whether any option is given that only a figure takes."""
        return bool(self.lines or self.size or self.min_thickness or self.voxels)

    @field_validator("section")
    @classmethod
    def _check_section(cls, text: str | None) -> str | None:
        if text is not None and not re.fullmatch(r"[xyz]=-?[0-9]{1,7}", text):
            raise ValueError("should be an axis and a cell coordinate, such as y=3")
        return text


@dataclass(frozen=True, eq=False)
class Piece:
    form: Form
    colours: FloatArray  # For each cell: red, green and blue, up to 255.
    millimetres: FloatArray  # In a unit along x, y and z.
    section: str | None
    brief: Brief | None = None  # In whose site the piece keeps its place.
    is_smooth: bool = False
    # Only for a building at its true size, which is written in metres: its grid's corner, Z up.
    origin_m: FloatArray | None = None

    @property
    def is_in_metres(self) -> bool:
        return self.origin_m is not None

    @property
    def sides(self) -> FloatArray:
        """A unit along x, y and z, in the metres or millimetres that its files are written in."""
        return self.millimetres / 1000 if self.is_in_metres else self.millimetres

    @property
    def is_flat(self) -> bool:
        return LATTICES[self.form.lattice].dimensions == 2


def check_depth(options: Options, lattice: str) -> None:
    if options.depth and lattice != "square":
        raise InputError(f"a depth is only for the square lattice; this form is on {lattice}")


def brief_of(problem: Problem | None) -> Brief | None:
    """Return a problem's brief, if it is a structure or a building."""
    return problem.brief if isinstance(problem, BriefProblem) else None


def check_smooth(options: Options, problem: Problem | None) -> None:
    if options.smooth and not isinstance(brief_of(problem), StructureBrief):
        raise InputError("only a structure from a brief can be smoothed")


def check_figure_options(options: Options, *, has_figure: bool) -> None:
    """Raise `InputError` for options that only cells take, or only a figure."""
    if not has_figure and options.asks_for_figure:
        raise InputError(
            "lines, a size, a least thickness and voxels are only for a figure; this form is cells"
        )
    if has_figure and (options.depth or options.section or options.smooth):
        raise InputError("a depth, a section and smoothing are only for cells; this is a figure")
    if options.size and options.cell_size:
        raise InputError("give a figure either a size or a cell size, which is that of one step")


def piece_of(design: Design, options: Options) -> Piece:
    """Space is no material, so it is left out."""
    check_figure_options(options, has_figure=False)
    form, own_mm = built_of(design)
    form = replace(form, cells=form.cells[form.cells[:, KIND] != SPACE])
    most = MAX_BALLS if form.lattice in RADII else MAX_CUBES
    if not len(form.cells):
        raise InputError("this design has no cells, so there is nothing to make")
    if len(form.cells) > most:
        raise InputError(f"at most {most:,} cells can be written; this has {len(form.cells):,}")
    check_depth(options, form.lattice)
    check_smooth(options, problem_of(design))
    if brief := brief_of(problem_of(design)):
        sides = brief.grid.cell_mm[[0, 2, 1]]  # In a form, Y is up.
        if options.cell_size:
            sides = options.cell_size * (sides / sides[0])
        piece = Piece(form, colours_of(form), sides, options.section, brief, options.smooth)
        if isinstance(brief, BuildingBrief) and not options.cell_size:
            return replace(piece, origin_m=origin_m(brief))
        return piece
    size = options.cell_size or own_mm
    return Piece(
        form, colours_of(form), np.array([size, size, options.depth or size]), options.section
    )
