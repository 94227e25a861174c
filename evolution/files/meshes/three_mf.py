"""3MF: the items of its build, with their components, in its unit. Z is up."""

import io
import zipfile
from array import array
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn
from xml.parsers import expat

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import InputError, shorten
from evolution.files.meshes.base import MAX_BYTES, MAX_PARTS, MeshFile, Scene, check_counts

_UNITS = {
    "micron": "micron",
    "millimeter": "mm",
    "centimeter": "cm",
    "meter": "m",
    "inch": "in",
    "foot": "ft",
}
_RELATIONSHIPS = "_rels/.rels"
_MAX_TAGS = 5_000_000
_MAX_DEPTH = 100


class _Placement(NamedTuple):
    """An item of the build, or a component of an object."""

    part: str  # The file in the archive that holds the object.
    object_id: str
    transform: FloatArray  # (4, 4)


@dataclass
class _Object:
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[_Placement] = field(default_factory=list)


def _part_name(path: str) -> str:
    return path.lstrip("/").lower()


def _refuse_doctype(*_: object) -> NoReturn:
    raise InputError("the 3MF file declares a document type, which the format forbids")


class _Part:
    """One XML file of the archive, read tag by tag."""

    def __init__(self, name: str, xml: bytes) -> None:
        self.name = name
        self.unit = "millimeter"
        self.objects: dict[str, _Object] = {}
        self.items: list[_Placement] = []
        self.model_paths: list[str] = []
        self._object = _Object()
        self._depth = 0
        self._placed = 0
        check_counts(xml.count(b"<triangle "), xml.count(b"<vertex "))
        if xml.count(b"<") > _MAX_TAGS:
            raise InputError(f"the 3MF file has more than {_MAX_TAGS:,} tags")
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.Parse(xml, True)

    def _end(self, _: str) -> None:
        self._depth -= 1

    def _start(self, tag: str, values: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH or max(len(self.objects), self._placed) > MAX_PARTS:
            raise InputError(f"the scene is nested too deeply, or has over {MAX_PARTS:,} objects")
        match tag.rpartition(":")[2]:
            case "triangle":
                self._object.corners.extend([int(values[name]) for name in ("v1", "v2", "v3")])
            case "vertex":
                self._object.coordinates.extend([float(values[name]) for name in "xyz"])
            case "object":
                self._object = _Object()
                self.objects[values["id"]] = self._object
            case "component":
                self._object.components.append(self._placement(values))
            case "item":
                self.items.append(self._placement(values))
            case "model":
                self.unit = values.get("unit", self.unit)
            case "Relationship" if values.get("Type", "").endswith("/3dmodel"):
                self.model_paths.append(values["Target"])

    def _placement(self, values: dict[str, str]) -> _Placement:
        self._placed += 1
        transform = np.eye(4)
        if values.get("transform"):
            transform[:, :3] = np.array(values["transform"].split(), np.float64).reshape(4, 3)
        paths = (value for name, value in values.items() if name.endswith(":path"))
        return _Placement(_part_name(next(paths, self.name)), values["objectid"], transform)


class _Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.entries = {_part_name(entry.filename): entry for entry in self._zip.infolist()}
        self._parts: dict[str, _Part] = {}
        self._unpacked_bytes = 0

    def part(self, name: str) -> _Part:
        if name not in self._parts:
            if name not in self.entries:
                raise InputError(f"this is no whole 3MF file: it lacks {shorten(name)!r}")
            entry = self.entries[name]
            self._unpacked_bytes += entry.file_size
            if self._unpacked_bytes > MAX_BYTES:
                raise InputError(f"the 3MF file unpacks to more than {MAX_BYTES:,} bytes")
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the 3MF file is compressed in a way that the format forbids")
            with self._zip.open(entry) as file:
                self._parts[name] = _Part(name, file.read(entry.file_size))
        return self._parts[name]


def read_3mf(data: bytes) -> MeshFile:
    archive = _Archive(data)
    paths = archive.part(_RELATIONSHIPS).model_paths if _RELATIONSHIPS in archive.entries else []
    model = archive.part(_part_name(paths[0] if paths else "3D/3dmodel.model"))
    if model.unit not in _UNITS:
        raise InputError(f"the unit should be {', '.join(_UNITS)}; got {shorten(model.unit)!r}")
    scene = Scene()
    waiting = list(model.items)
    scene.count_parts(len(waiting))
    while waiting:
        part, object_id, transform = waiting.pop()
        found = archive.part(part).objects[object_id]
        scene.count_parts(len(found.components))
        waiting += [
            component._replace(transform=component.transform @ transform)
            for component in found.components
        ]
        vertices = np.array(found.coordinates).reshape(-1, 3)
        scene.add(vertices, np.array(found.corners).reshape(-1, 3), transform)
    return scene.mesh(_UNITS[model.unit], "z")
