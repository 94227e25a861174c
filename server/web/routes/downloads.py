"""Designs and tables as files."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from django.http import HttpRequest
from ninja import Query, Router, Schema
from pydantic import Field

from evolution import Design, InputError
from evolution.files.exports import ALL_FORMATS, FORMATS, PIECE_FORMATS, formats_for
from evolution.files.exports.meshes import is_too_far_for_stl, printed_size
from evolution.files.exports.piece import Options, brief_of, piece_of
from evolution.geometry.solids import count_pieces
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.search.designs import problem_of
from evolution.search.growing import design_in
from evolution.settings import check_settings
from evolution.warming import warm_up
from server.actions.permissions import open_publication, open_run
from server.errors import NotFoundError
from server.runs.models import Run
from server.runs.queries import generation_of, stored_generation
from server.web.attachments import attachment, file_response, streamed
from server.web.auth import Request
from server.web.connections import release_connection
from server.web.file_cache import cached_file
from server.web.lanes import PREVIEWS
from server.web.routes.designs import DESIGN
from server.web.schemas.common import Out
from server.web.sheets import designs_sheet, history_sheet

router = Router(tags=["files"])


class FileOptions(Schema):
    cell_size: str | None = Field(
        None, description="In millimetres. By default 1, or a beam's or a brief's own."
    )
    depth: str | None = Field(None, description="Of a flat form of squares, in millimetres.")
    section: str | None = Field(None, description="For outlines in 3D, such as y=3.")
    smooth: bool | None = Field(None, description="Round off a structure's mesh.")

    def checked(self) -> Options:
        return check_settings(Options, self.model_dump(exclude_none=True))


class FormatOut(Out):
    extension: str
    title: str
    missing: str | None = Field(None, description="How to add it, if the server lacks it.")


class MadeOut(Out):
    """The design as it would be printed."""

    pieces: int = 0
    cell_size: float = 1
    size: list[float] = Field([], description="Width, depth and height in millimetres.")
    refusal: str | None = Field(None, description="Why it has only a picture and rules, if so.")
    formats: list[FormatOut]
    is_structure: bool = Field(False, description="If so, it can be smoothed, and Z is up.")
    storeys: int | None = Field(None, description="Only a building has them. Its Z is up.")
    is_in_metres: bool = Field(False, description="Whether its files are, as a building's are.")
    is_too_far_for_stl: bool = Field(False, description="If so, STL starts at the grid's corner.")


class _StoredDesign(NamedTuple):
    run: Run
    generation: int
    number: int

    def grown(self) -> Design:
        unpacked = generation_of(self.run, self.generation, self.number)
        release_connection()
        warm_up(self.run.problem_type)
        return design_in(unpacked, self.number, self.run.problem())


def _download(
    stored: _StoredDesign, extension: str, options: FileOptions, title: str, ending: str
) -> Any:
    extension = extension.lower()
    if extension not in FORMATS and extension not in formats_for(stored.run.problem()):
        raise NotFoundError(
            f"A design can be had as {', '.join(FORMATS)}; a structure also as inp or csv, and a"
            " building as 3dm, ifc or csv."
        )
    if advice := ALL_FORMATS[extension].how_to_add():
        raise InputError(advice)
    checked = options.checked()

    def check() -> None:
        if extension in PIECE_FORMATS:
            with PREVIEWS.turn():
                piece_of(stored.grown(), checked)

    def make() -> Iterator[bytes]:  # It grows the design again, so that none is held while waiting.
        return ALL_FORMATS[extension].chunks(stored.grown(), checked)

    key = (stored.run.id, stored.generation, stored.number, extension, checked.model_dump_json())
    response = file_response(cached_file(key, check, make), ALL_FORMATS[extension].media_type)
    return attachment(response, title, f"{ending}.{extension}")


@PREVIEWS.turn()
def _describe_piece(stored: _StoredDesign, options: FileOptions) -> MadeOut:
    design = stored.grown()
    checked = options.checked()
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


@router.get("/runs/{id}/sheets/{name}.csv")
def download_sheet(
    request: Request, id: str, name: Literal["history", "designs"], generation: int | None = None
) -> Any:
    """Each generation's fitness; or each design's measures, of one generation or of all."""
    run = open_run(request.auth, id, "view")
    numbers = range(run.generation + 1)
    if generation is not None:
        numbers = range(stored_generation(run, generation).number, generation + 1)
    chunks = history_sheet(run) if name == "history" else designs_sheet(run, numbers)
    return attachment(streamed(chunks, "text/csv; charset=utf-8"), run.title, f"-{name}.csv")
