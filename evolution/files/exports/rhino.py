"""A building for Rhino: closed extrusions on a layer for each storey, in metres."""

from base64 import b64decode
from collections.abc import Iterator
from typing import Any

import numpy as np

from evolution.arrays import BoolArray, FloatArray
from evolution.files.exports import storeys
from evolution.problems.briefs.buildings.model import BuildingBrief

_RHINO_VERSION = 6  # Later ones open it too.
_BUILDING_COLOUR = (196, 150, 96, 255)
_LINE_COLOUR = (110, 110, 110, 255)


def _curve(points: FloatArray) -> Any:
    import rhino3dm

    return rhino3dm.PolylineCurve([rhino3dm.Point3d(*point) for point in points.tolist()])


def _extrusion(floor: storeys.Floor, height: float, base: FloatArray) -> Any:
    """Return a floor's solid, with no render mesh: `SetMesh` makes rhino3dm crash on writing."""
    import rhino3dm

    extrusion = rhino3dm.Extrusion()
    x, y, z = base.tolist()
    ends = (rhino3dm.Point3d(x, y, z), rhino3dm.Point3d(x, y, z + height))
    extrusion.SetPathAndUp(*ends, rhino3dm.Vector3d(0, 1, 0))
    outline, *courts = (_curve(storeys.ring(loop, 0)) for loop in floor)
    extrusion.SetOuterProfile(outline, True)
    for court in courts:
        extrusion.AddInnerProfile(court)
    return extrusion


def _attributes(name: str, layer: int) -> Any:
    import rhino3dm

    attributes = rhino3dm.ObjectAttributes()
    attributes.Name = storeys.printable(name)
    attributes.LayerIndex = layer
    return attributes


def three_dm(brief: BuildingBrief, solid: BoolArray) -> Iterator[bytes]:
    import rhino3dm

    origin = storeys.origin_m(brief)
    model = rhino3dm.File3dm()
    model.ApplicationName = "Formgarden"
    model.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters
    model.Settings.ModelAbsoluteTolerance = 0.001
    model.Strings["Title"] = storeys.printable(brief.title) or "Building"
    model.Strings["Latitude"] = f"{brief.sun.latitude:g}"
    model.Strings["North, in degrees clockwise from +y"] = f"{brief.sun.north_deg:g}"

    for storey in storeys.storeys_of(brief, solid):
        layer = model.Layers.AddLayer(storey.name, _BUILDING_COLOUR)
        base = origin + np.array([0, 0, storey.elevation])
        for floor in storey.floors:
            extrusion = _extrusion(floor, storey.height, base)
            model.Objects.AddExtrusion(extrusion, _attributes(storey.name, layer))
    surroundings = {
        "Site": [storeys.site_outline(brief)],
        "Neighbours": storeys.neighbours_of(brief),
    }
    for layer_name, drawings in surroundings.items():
        layer = model.Layers.AddLayer(layer_name, _LINE_COLOUR)
        for name, polylines in drawings:
            for points in polylines:
                model.Objects.AddCurve(_curve(points + origin), _attributes(name, layer))

    options = rhino3dm.File3dmWriteOptions()
    options.Version = _RHINO_VERSION
    yield b64decode(model.Encode(options))
