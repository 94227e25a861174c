"""Run files both ways, and reading the files that people bring. Bodies are the files themselves."""

from collections.abc import Callable
from shutil import copyfileobj
from tempfile import SpooledTemporaryFile
from typing import Annotated, Any, Literal

from ninja import Query, Router
from ninja.errors import HttpError
from pydantic import ConfigDict, Field

from evolution.errors import InputError
from evolution.files import meshes, target_files
from evolution.files.originals import originals_from
from evolution.files.text import decode
from evolution.geometry.compositions import setting_text
from evolution.problems.briefs.reading import review_brief
from server.actions.permissions import open_project, open_run
from server.actions.run_files import importing
from server.actions.run_files.format import EXTENSION
from server.actions.run_files.writing import run_file
from server.errors import ConflictError
from server.web.attachments import attachment, streamed
from server.web.auth import Request
from server.web.body_limits import body_limit
from server.web.lanes import FILES, PREVIEWS
from server.web.schemas.common import In, Out
from server.web.schemas.runs import RunOut, run_in_full

router = Router(tags=["files"])


BINARY = {
    "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
}


def _upload(path: str, response: type[Out]) -> Callable[[Any], Any]:
    return router.post(path, response=response, openapi_extra={"requestBody": BINARY})


class TextOut(Out):
    text: str
    notes: list[str] = Field([], description="What was left out of the file, or taken for a label.")


class TargetOut(TextOut):
    model_config = ConfigDict(json_schema_serialization_defaults_required=False)

    filled: str | None = None


Unit = Literal["mm", "cm", "m", "in", "ft"]
Coordinate = Annotated[float, Field(ge=-1e11, le=1e11)]


class MeshIn(In):
    name: str = Field(description="The file's.")
    unit: Unit = Field(description="The brief's, as are size and cell.")
    size: list[float] = Field(min_length=3, max_length=3)
    cell: list[float] = Field(min_length=3, max_length=3)
    file_unit: Unit | None = Field(None, description="Overrules what the file says.")
    up: Literal["y", "z"] | None = Field(None, description="Overrules what the file says.")
    origin: list[Coordinate] = Field(
        [], max_length=3, description="The brief's, for a neighbour, which may lie off the site."
    )


class MeshOut(Out):
    vertices: list[list[float]]
    triangles: list[list[int]]
    notes: list[str] = Field(description="How it was placed and simplified.")


def body_of(request: Request) -> bytes:
    most = body_limit(request.path)
    if len(data := request.read(most + 1)) > most:
        raise HttpError(413, f"This file may have at most {most:,} bytes.")
    return data


@router.get("/runs/{id}/file")
def download_run(request: Request, id: str) -> Any:
    """Its settings, generations, picks and lineage, for any installation to go on with."""
    run = open_run(request.auth, id, "view")
    if run.generation < 0:
        raise ConflictError("This run has no generation to save yet.")
    return attachment(streamed(run_file(run), "application/zip"), run.title, EXTENSION)


@_upload("/imports/run", RunOut)
def import_run(request: Request, project: str | None = None) -> RunOut:
    destination = open_project(request.auth, project) if project else None
    with FILES.turn(), SpooledTemporaryFile(10_000_000) as file:
        copyfileobj(request, file)
        run = importing.import_run(request.auth, destination, file)
    return run_in_full(run)


@_upload("/imports/rules", TextOut)
@PREVIEWS.turn()
def import_rules(request: Request) -> TextOut:
    """A text file in any common encoding, as text for `POST /grow`."""
    return TextOut(text=decode(body_of(request)))


@router.post(
    "/imports/target", response=TargetOut, openapi_extra={"requestBody": BINARY}, exclude_none=True
)
@FILES.turn()
def import_target(request: Request) -> TargetOut:
    """A picture or a grid, as a value for the setting `target`.

    For a picture of an outline, `filled` is the target with its inside.
    """
    notes: list[str] = []
    text, filled = target_files.target_and_filling(body_of(request), on_note=notes.append)
    return TargetOut(text=text, filled=filled, notes=notes)


@_upload("/imports/boxes", TextOut)
@FILES.turn()
def import_boxes(request: Request) -> TextOut:
    """A spreadsheet, or a DXF, GeoJSON or WKT file, as a value for the setting `boxes`."""
    originals, notes = originals_from(body_of(request))
    return TextOut(text=setting_text(originals), notes=list(notes))


@_upload("/imports/brief", TextOut)
@PREVIEWS.turn()
def import_brief(request: Request) -> TextOut:
    """A brief's file in any common encoding, as text for `POST /briefs/check`."""
    return TextOut(text=decode(body_of(request)))


@_upload("/imports/mesh", MeshOut)
@FILES.turn()
def import_mesh(request: Request, query: Query[MeshIn]) -> MeshOut:
    """A closed mesh, as the value of a zone's `mesh` in a brief with this grid."""
    site = review_brief(f'unit = "{query.unit}"\nsize = {query.size}\ncell = {query.cell}')
    if site.grid is None:
        wrong = next(each for each in site.mistakes if each.key in ("size", "cell"))
        raise InputError(f"{wrong.key}: {wrong.cause}")
    mesh = meshes.read_mesh(body_of(request), query.name)
    x, y, z = [*query.origin, 0, 0, 0][:3]
    vertices, triangles, notes = meshes.mesh_for_zone(
        mesh,
        site.grid,
        unit=query.file_unit,
        up=query.up,
        origin=(x, y, z) if query.origin else None,
    )
    return MeshOut(vertices=vertices.tolist(), triangles=triangles.tolist(), notes=list(notes))
