"""`--out`: a file in the format that its extension names."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from evolution import Design, InputError, SettingsError
from evolution.files.exports import FORMATS
from evolution.files.exports.drawings import section_of
from evolution.files.exports.piece import Options, piece_of
from evolution.geometry.solids import count_pieces
from evolution.settings import check_settings

DESIGN_FORMATS = (*FORMATS, "json", "csv")


def extension_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def check_out(path: Path | None, formats: Sequence[str]) -> None:
    """Raise `InputError` if `--out` cannot be written, before the work is done and not after."""
    if path is None:
        return
    if extension_of(path) not in formats:
        raise InputError(f"--out should end in one of .{', .'.join(formats)}; got {path.name}")
    if not path.parent.is_dir():
        raise InputError(f"--out: there is no folder {path.parent}")
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"--out: {path} cannot be written")


def file_options(options: Namespace) -> Options:
    check_out(options.out, DESIGN_FORMATS)
    try:
        return check_settings(
            Options, {name: getattr(options, name) for name in Options.model_fields}
        )
    except SettingsError as error:
        flags = {f"--{name.replace('_', '-')}": cause for name, cause in error.causes.items()}
        raise SettingsError(flags) from None


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"--out: {path} cannot be written: {error.strerror}") from None


def write_design(
    path: Path, design: Design, options: Options, result_writers: Mapping[str, Callable[[], bytes]]
) -> None:
    """Write a design in the format that the path's extension names.

    `result_writers` make, by extension, the formats that hold all of a command's result.
    """
    extension = extension_of(path)
    if extension in result_writers:
        write_file(path, result_writers[extension]())
        return
    write_file(path, FORMATS[extension].write(design, options))
    if FORMATS[extension].is_solid:
        pieces = count_pieces(piece_of(design, options).form)
        if pieces > 1:
            print(f"{path}: this form is in {pieces:,} separate pieces.", file=sys.stderr)
    if extension in ("svg", "dxf") and not options.section:
        piece = piece_of(design, options)
        if not piece.is_flat:
            axis, at = section_of(piece)
            note = f"this is the section at {axis}={at}; --section chooses another."
            print(f"{path}: {note}", file=sys.stderr)
