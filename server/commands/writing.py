"""`--out`: a file in the format that its extension names."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

from evolution import Design, InputError, SettingsError
from evolution.files.exports import (
    ALL_FORMATS,
    FORMATS,
    MESH_FORMATS,
    OUTLINE_FORMATS,
    PIECE_FORMATS,
    formats_for,
)
from evolution.files.exports.drawings import section_of
from evolution.files.exports.figures import is_written_as_figure
from evolution.files.exports.house_plans import is_plan
from evolution.files.exports.meshes import is_too_far_for_stl
from evolution.files.exports.piece import (
    Options,
    brief_of,
    check_depth,
    check_figure_options,
    check_smooth,
    piece_of,
)
from evolution.geometry.lattices import LATTICES
from evolution.geometry.solids import count_pieces
from evolution.problems.base import Problem
from evolution.problems.house.problem import House
from evolution.randomness import streams_for
from evolution.search.config import RunConfig
from evolution.search.designs import figure_of
from evolution.settings import check_settings
from server.commands.options import files_in_settings
from server.installation.plugins import plugin_files

DESIGN_FORMATS = (*FORMATS, "json", "csv", "inp", "3dm", "ifc")

_KINDS_OF_FORMATS = {"inp": "structure", "3dm": "building", "ifc": "building"}

_FORMATS_OF_OPTIONS = {
    "section": OUTLINE_FORMATS,
    "smooth": MESH_FORMATS,
    "size": (*MESH_FORMATS, *OUTLINE_FORMATS),
    "min_thickness": MESH_FORMATS,
    "voxels": ("vox", "csv"),
}


def extension_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def _is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file, by any kind of link or spelling."""
    with suppress(OSError, ValueError):
        return one.samefile(other)
    return False


def _check_writable(path: Path) -> None:
    """Raise `InputError` or `OSError` unless a file can be written. Nothing is left changed."""
    if not path.parent.is_dir():
        raise InputError(f"--out: there is no folder {path.parent}")
    if not path.exists():
        target = Path(os.path.realpath(path))  # A link may lead to a file that is yet to be made.
        target.touch(exist_ok=False)
        target.unlink()
    elif path.is_dir() or not os.access(path, os.W_OK):
        raise InputError(f"--out: {path} cannot be written")


def check_out(options: Namespace, formats: Sequence[str]) -> None:
    """Raise `InputError` if `--out` cannot be written, or is a file that the command reads."""
    path = options.out
    if path is None:
        return
    if extension_of(path) not in formats:
        raise InputError(f"--out should end in one of .{', .'.join(formats)}; got {path.name}")
    for source in (
        *getattr(options, "files", ()),
        *files_in_settings(options.set),
        *plugin_files(),
    ):
        if _is_same_file(path, source):
            raise InputError(f"--out would overwrite the input {source}; choose another name")
    try:
        _check_writable(path)
    except OSError as error:
        raise InputError(f"--out: {path} cannot be written: {error.strerror}") from None


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def file_options(options: Namespace) -> Options:
    """Check `--out` and the options for it, and return those. Mention any that has no effect."""
    check_out(options, DESIGN_FORMATS)
    written = ALL_FORMATS.get(extension_of(options.out)) if options.out else None
    if written and (advice := written.how_to_add()):
        raise InputError(f"--out: {advice}")
    given = {name: getattr(options, name) for name in Options.model_fields}
    try:
        checked = check_settings(Options, given)
    except SettingsError as error:
        raise SettingsError({_flag(name): cause for name, cause in error.causes.items()}) from None
    for name, value in given.items():
        formats = _FORMATS_OF_OPTIONS.get(name, PIECE_FORMATS)
        if value and not (options.out and extension_of(options.out) in formats):
            note = f"has no effect without an --out in .{', .'.join(formats)}"
            print(f"{_flag(name)} {note}", file=sys.stderr)
    return checked


def _check_section(section: str, lattice: str, site: tuple[int, int, int] | None) -> None:
    """Raise `InputError` for a section that misses every form on this lattice and site."""
    axis, at = section.split("=")
    if axis == "z" and int(at) and LATTICES[lattice].dimensions == 2:
        raise InputError(f"--section: a form on {lattice} is flat, at z=0; got {section}")
    # Every form starts at the origin, so it reaches less far than its site is long.
    if site and abs(int(at)) >= site["xyz".index(axis)]:
        reach = site["xyz".index(axis)] - 1
        raise InputError(f"--section: no form here passes {axis}=±{reach}; got {section}")


def _check_section_of_grid(section: str, shape: tuple[int, int, int]) -> None:
    axis, at = section.split("=")
    count = shape["xyz".index(axis)]
    if not 0 <= int(at) < count:
        raise InputError(f"--section: cells here have {axis}=0 to {count - 1}; got {section}")


def is_table_of_cells(path: Path | None, options: Options) -> bool:
    """Whether `--out` is to hold a figure's cells. Any other .csv holds measures or a history."""
    return bool(path and extension_of(path) == "csv" and options.voxels)


def check_for_run(path: Path | None, options: Options, config: RunConfig) -> None:
    """Raise `InputError` if no design that a run could end with can be written as asked."""
    brief = brief_of(config.problem)
    extension = extension_of(path) if path else ""
    if extension in _KINDS_OF_FORMATS and extension not in formats_for(config.problem):
        kind = _KINDS_OF_FORMATS[extension]
        raise InputError(f"--out: only a {kind} from a brief can be written as .{extension}")
    if extension not in PIECE_FORMATS and not is_table_of_cells(path, options):
        return
    try:
        check_smooth(options, config.problem)
    except InputError as error:
        raise InputError(f"--smooth: {error}") from None
    lattice = config.encoding.first(streams_for(0, 0, 1)).genomes.lattice
    if isinstance(config.problem, House):
        lattice = "cubic"  # It is built with its walls at their full height.
    check_figure_options(options, has_figure=lattice == "continuous")
    try:
        check_depth(options, lattice)
    except InputError as error:
        raise InputError(f"--depth: {error}") from None
    if options.section and extension in OUTLINE_FORMATS:
        if brief:
            _check_section_of_grid(options.section, brief.grid.shape)
            return
        is_built_as_grown = type(config.problem).built is Problem.built
        site = config.problem.limits.site if is_built_as_grown else None
        _check_section(options.section, lattice, site)


def write_file(path: Path, chunks: Iterable[bytes]) -> None:
    """Write a file. An earlier one stays as it is if not even the first chunk can be made."""
    rest = iter(chunks)
    try:
        first = next(rest, b"")
        with path.open("wb") as file:
            file.writelines(chain([first], rest))
    except OSError as error:
        raise InputError(f"--out: {path} cannot be written: {error.strerror}") from None


def _notes_on_cells(extension: str, design: Design, options: Options) -> Iterator[str]:
    """Yield what a user should know of a file that was made of a design's cells."""
    if ALL_FORMATS[extension].is_solid:
        pieces = count_pieces(piece_of(design, options).form)
        if pieces > 1:
            yield f"this form is in {pieces:,} separate pieces."
    if extension == "stl" and is_too_far_for_stl(piece_of(design, options)):
        yield "STL is too coarse for this site's coordinates, so it starts from the grid's corner."
    if extension in OUTLINE_FORMATS and not options.section and not is_plan(design, options):
        piece = piece_of(design, options)
        if not piece.is_flat:
            axis, at = section_of(piece)
            yield f"this is the section at {axis}={at}; --section chooses another."
    if extension in (*MESH_FORMATS, *OUTLINE_FORMATS) and figure_of(design):
        yield "this is made of the system's cells; add --lines for the lines that it draws."


def write_design(
    path: Path, design: Design, options: Options, result_writers: Mapping[str, Callable[[], bytes]]
) -> None:
    """Write a design in the format that the path's extension names.

    `result_writers` make, by extension, the formats that hold all of a command's result.
    """
    extension = extension_of(path)
    if extension in result_writers and not is_table_of_cells(path, options):
        write_file(path, [result_writers[extension]()])
        if extension == "csv" and design.lattice == "continuous":
            print(f"{path}: for a figure's cells instead, add --voxels 64.", file=sys.stderr)
        return
    if extension == "csv" and not figure_of(design):
        check_figure_options(options, has_figure=False)
    chunks, notes = ALL_FORMATS[extension].export(design, options)
    write_file(path, chunks)
    if not is_written_as_figure(design, options):
        notes = tuple(_notes_on_cells(extension, design, options))
    for note in notes:
        print(f"{path}: {note}", file=sys.stderr)
