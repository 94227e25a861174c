"""Designs and tables as files."""

from collections.abc import Iterator
from hashlib import sha256
from typing import Any, Literal, NamedTuple

from django.http import HttpRequest
from ninja import Body, Query, Router, Schema
from pydantic import Field

from evolution import Design, InputError, grow
from evolution.files.exports import (
    ALL_FORMATS,
    FIGURE_FORMATS,
    FORMATS,
    PIECE_FORMATS,
    PRINT_FORMATS,
    formats_for,
)
from evolution.files.exports.figures import (
    figure_to_write,
    is_written_as_figure,
    on_the_bed,
    parts_to_print,
    step_mm,
)
from evolution.files.exports.meshes import is_too_far_for_stl, printed_size
from evolution.files.exports.piece import Options, brief_of, piece_of
from evolution.geometry.figure_solids import most_pieces
from evolution.geometry.solids import count_pieces
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.search.designs import problem_of
from evolution.search.growing import design_in
from evolution.settings import check_settings
from server.actions.permissions import open_publication, open_run
from server.errors import NotFoundError
from server.runs.models import Run
from server.runs.queries import generation_of, stored_generation
from server.web.attachments import attachment, file_response, streamed
from server.web.auth import Request
from server.web.connections import release_connection
from server.web.file_cache import cached_file
from server.web.lanes import FILES, PREVIEWS
from server.web.routes.designs import DESIGN
from server.web.schemas.common import In, Out
from server.web.sheets import designs_sheet, history_sheet, stars_sheet

router = Router(tags=["files"])

_NO_SUCH_FORMAT = (
    f"A design can be had as {', '.join(FORMATS)}; a figure also as csv, a structure as inp or csv,"
    " and a building as 3dm, ifc or csv."
)


class FileOptions(Schema):
    cell_size: str | None = Field(
        None, description="In millimetres. By default 1, or a beam's or a brief's own."
    )
    depth: str | None = Field(None, description="Of a flat form of squares, in millimetres.")
    section: str | None = Field(None, description="For outlines in 3D, such as y=3.")
    smooth: bool | None = Field(None, description="Round off a structure's mesh.")
    lines: bool | None = Field(None, description="For a system that has both: lines, not cells.")
    size: str | None = Field(None, description="A figure's longest side in mm. By default 150.")
    min_thickness: str | None = Field(
        None, description="Of a figure's mesh, in mm. To print, it is 1 by default."
    )
    voxels: str | None = Field(None, description="Along a figure's longest side. By default 64.")

    def checked(self) -> Options:
        return check_settings(Options, self.model_dump(exclude_none=True))


class FormatOut(Out):
    extension: str
    title: str
    missing: str | None = Field(None, description="How to add it, if the server lacks it.")


class MadeOut(Out):
    """The design as it would be printed."""

    pieces: int = Field(0, description="Those of a figure may be fewer, where its lines touch.")
    cell_size: float = 1
    size: list[float] = Field([], description="Width, depth and height in millimetres.")
    refusal: str | None = Field(None, description="Why it has only a picture and rules, if so.")
    formats: list[FormatOut]
    is_structure: bool = Field(False, description="If so, it can be smoothed, and Z is up.")
    storeys: int | None = Field(None, description="Only a building has them. Its Z is up.")
    is_in_metres: bool = Field(False, description="Whether its files are, as a building's are.")
    is_too_far_for_stl: bool = Field(False, description="If so, STL starts at the grid's corner.")
    print_refusal: str | None = Field(None, description="Why a figure has no STL or 3MF, if so.")


class RulesIn(In):
    rules: str = Field(description="In our language, or another program's L-system.")
    entry: str | None = Field(None, description="Which system of a Fractint file.")

    def grown(self) -> Design:
        return grow(self.rules, entry=self.entry)


class _StoredDesign(NamedTuple):
    run: Run
    generation: int
    number: int

    def grown(self) -> Design:
        unpacked = generation_of(self.run, self.generation, self.number)
        release_connection()
        return design_in(unpacked, self.number, self.run.problem())


def _check_design(design: Design, extension: str, options: Options) -> None:
    """Raise whatever can be known quickly about why a design has no such file."""
    if figure := figure_to_write(design, options):
        if extension in PRINT_FORMATS:
            parts_to_print(figure, options)
    elif extension not in formats_for(problem_of(design)):
        raise NotFoundError(_NO_SUCH_FORMAT)
    elif extension in PIECE_FORMATS:
        piece_of(design, options)


def _download(
    stored: _StoredDesign, extension: str, options: FileOptions, title: str, ending: str
) -> Any:
    extension = extension.lower()
    if extension not in FIGURE_FORMATS and extension not in formats_for(stored.run.problem()):
        raise NotFoundError(_NO_SUCH_FORMAT)
    if advice := ALL_FORMATS[extension].how_to_add():
        raise InputError(advice)
    checked = options.checked()

    def check() -> None:
        if ALL_FORMATS[extension].write_figure:
            with PREVIEWS.turn():
                _check_design(stored.grown(), extension, checked)

    def make() -> Iterator[bytes]:  # It grows the design again, so that none is held while waiting.
        return ALL_FORMATS[extension].chunks(stored.grown(), checked)

    key = (stored.run.id, stored.generation, stored.number, extension, checked.model_dump_json())
    response = file_response(cached_file(key, check, make), ALL_FORMATS[extension].media_type)
    return attachment(response, title, f"{ending}.{extension}")


def _describe_figure(design: Design, options: Options) -> MadeOut:
    formats = [FormatOut(extension=name, title=each.title) for name, each in FIGURE_FORMATS.items()]
    try:
        figure = figure_to_write(design, options)
    except InputError as error:
        return MadeOut(refusal=str(error), formats=formats)
    assert figure is not None
    size = on_the_bed(figure, options).bounds()[1].tolist()
    made = MadeOut(cell_size=step_mm(figure, options), size=size, formats=formats)
    try:
        parts_to_print(figure, options)
        made.pieces = most_pieces(figure)
    except InputError as error:
        made.print_refusal = str(error)
    return made


@PREVIEWS.turn()
def _describe_piece(stored: _StoredDesign, options: FileOptions) -> MadeOut:
    return _describe(stored.grown(), options.checked())


def _describe(design: Design, checked: Options) -> MadeOut:
    if is_written_as_figure(design, checked):
        return _describe_figure(design, checked)
    brief = brief_of(problem_of(design))
    is_structure = isinstance(brief, StructureBrief)
    formats = [
        FormatOut(extension=name, title=each.title, missing=each.how_to_add())
        for name, each in formats_for(problem_of(design)).items()
    ]
    try:
        piece = piece_of(design, checked)
    except InputError as error:
        return MadeOut(refusal=str(error), formats=formats, is_structure=is_structure)
    levels = int(piece.form.cells[:, 1].max()) + 1
    return MadeOut(
        pieces=count_pieces(piece.form),
        cell_size=piece.millimetres[0],
        size=[side * (1000 if piece.is_in_metres else 1) for side in printed_size(piece)],
        storeys=levels if isinstance(brief, BuildingBrief) else None,
        is_in_metres=piece.is_in_metres,
        is_too_far_for_stl=is_too_far_for_stl(piece),
        formats=formats,
        is_structure=is_structure,
    )


@router.get(DESIGN + "/files", response=MadeOut)
def list_files(
    request: Request, id: str, generation: int, index: int, options: Query[FileOptions]
) -> MadeOut:
    return _describe_piece(
        _StoredDesign(open_run(request.auth, id, "view"), generation, index), options
    )


@router.get(DESIGN + "/files/{extension}")
def download_design(
    request: Request,
    id: str,
    generation: int,
    index: int,
    extension: str,
    options: Query[FileOptions],
) -> Any:
    run = open_run(request.auth, id, "view")
    design = _StoredDesign(run, generation, index)
    return _download(design, extension, options, run.title, f"-{generation}-{index}")


@router.get(DESIGN + "/rules")
def download_rules(request: Request, id: str, generation: int, index: int) -> Any:
    """The same as `/files/rules`."""
    return download_design(request, id, generation, index, "rules", FileOptions.model_validate({}))


@router.get("/gallery/{id}/files", auth=None, response=MadeOut)
def list_published_files(request: HttpRequest, id: str, options: Query[FileOptions]) -> MadeOut:
    published = open_publication(id)
    design = _StoredDesign(published.run, published.generation, published.index)
    return _describe_piece(design, options)


@router.get("/gallery/{id}/files/{extension}", auth=None)
def download_published(
    request: HttpRequest, id: str, extension: str, options: Query[FileOptions]
) -> Any:
    published = open_publication(id)
    design = _StoredDesign(published.run, published.generation, published.index)
    return _download(design, extension, options, published.title, "-design")


@router.post("/grow/files", response=MadeOut)
def list_grown_files(request: Request, body: Body[RulesIn], options: Query[FileOptions]) -> MadeOut:
    """Grow rule text, and describe the files that it can be had as. Nothing is stored."""
    checked = options.checked()
    with FILES.turn():
        return _describe(body.grown(), checked)


@router.post("/grow/files/{extension}")
def download_grown(
    request: Request, extension: str, body: Body[RulesIn], options: Query[FileOptions]
) -> Any:
    """Grow rule text, and return it as a file, as `grow --out` does."""
    extension = extension.lower()
    if extension not in FIGURE_FORMATS:
        raise NotFoundError(_NO_SUCH_FORMAT)
    written = FIGURE_FORMATS[extension]
    checked = options.checked()
    digest = sha256(repr((body.rules, body.entry)).encode()).digest()
    key = (digest, extension, checked.model_dump_json())
    file = cached_file(key, lambda: None, lambda: written.chunks(body.grown(), checked))
    response = file_response(file, written.media_type)
    return attachment(response, body.entry or "design", f".{extension}")


@router.get("/runs/{id}/sheets/{name}.csv")
def download_sheet(
    request: Request,
    id: str,
    name: Literal["history", "designs", "stars"],
    generation: int | None = None,
) -> Any:
    """Each generation's fitness; each design's measures, of one generation or all; or the stars."""
    run = open_run(request.auth, id, "view")
    numbers = range(run.generation + 1)
    if generation is not None:
        numbers = range(stored_generation(run, generation).number, generation + 1)
    if name == "designs":
        chunks = designs_sheet(run, numbers)
    else:
        chunks = history_sheet(run) if name == "history" else stars_sheet(run)
    return attachment(streamed(chunks, "text/csv; charset=utf-8"), run.title, f"-{name}.csv")
