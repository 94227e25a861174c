"""A building in IFC 4: a project, its site, the building, and storeys that hold their masses."""

from collections.abc import Iterator, Sequence
from typing import Any

from evolution.arrays import BoolArray, FloatArray
from evolution.files.exports import storeys
from evolution.problems.briefs.buildings.model import BuildingBrief

_UNITS = {
    "LENGTHUNIT": "METRE",
    "AREAUNIT": "SQUARE_METRE",
    "VOLUMEUNIT": "CUBIC_METRE",
    "PLANEANGLEUNIT": "RADIAN",
}
_MAX_LABEL = 255

Entity = Any


class _Model:
    """An IFC file, and the entities that its parts share."""

    def __init__(self, north: tuple[float, float]) -> None:
        import ifcopenshell

        self.file: Any = ifcopenshell.file(schema="IFC4")
        self.context = self.file.createIfcGeometricRepresentationContext(
            ContextType="Model",
            CoordinateSpaceDimension=3,
            Precision=1e-5,
            WorldCoordinateSystem=self._axes((0, 0, 0)),
            TrueNorth=self.file.createIfcDirection(north),
        )
        self._subcontexts = {
            name: self.file.createIfcGeometricRepresentationSubContext(
                name, "Model", ParentContext=self.context, TargetView="MODEL_VIEW"
            )
            for name in ("Body", "Annotation")
        }

    def add(self, kind: str, name: str | None = None, **attributes: object) -> Entity:
        """Add an entity of a kind that has an identity."""
        from ifcopenshell import guid

        label = name and storeys.printable(name)[:_MAX_LABEL]
        return self.file.create_entity(kind, GlobalId=guid.new(), Name=label, **attributes)

    def _point(self, coordinates: Sequence[float]) -> Entity:
        return self.file.createIfcCartesianPoint([float(each) for each in coordinates])

    def _axes(self, at: Sequence[float]) -> Entity:
        return self.file.createIfcAxis2Placement3D(self._point(at))

    def placement(self, parent: Entity, at: Sequence[float] = (0, 0, 0)) -> Entity:
        relative_to = parent.ObjectPlacement if parent else None
        return self.file.createIfcLocalPlacement(relative_to, self._axes(at))

    def _polyline(self, points: FloatArray) -> Entity:
        """Return a polyline. A closed one ends in the very point that it begins with."""
        rows = list(map(tuple, points.tolist()))
        entities = {row: self._point(row) for row in dict.fromkeys(rows)}
        return self.file.createIfcPolyline([entities[row] for row in rows])

    def _shape(self, identifier: str, kind: str, items: list[Entity]) -> Entity:
        context = self._subcontexts[identifier]
        shape = self.file.createIfcShapeRepresentation(context, identifier, kind, items)
        return self.file.createIfcProductDefinitionShape(Representations=[shape])

    def lines(self, polylines: list[FloatArray]) -> Entity:
        return self._shape("Annotation", "Curve3D", list(map(self._polyline, polylines)))

    def body(self, floor: storeys.Floor, height: float) -> Entity:
        outline, *courts = (self._polyline(storeys.ring(loop, 0)[:, :2]) for loop in floor)
        if courts:
            profile = self.file.createIfcArbitraryProfileDefWithVoids("AREA", None, outline, courts)
        else:
            profile = self.file.createIfcArbitraryClosedProfileDef("AREA", None, outline)
        up = self.file.createIfcDirection((0.0, 0.0, 1.0))
        solid = self.file.createIfcExtrudedAreaSolid(profile, self._axes((0, 0, 0)), up, height)
        return self._shape("Body", "SweptSolid", [solid])

    def add_part(
        self, whole: Entity, kind: str, name: str, at: Sequence[float], **attributes: object
    ) -> Entity:
        """Add a site, a building or a storey, placed within the whole that it is part of."""
        placement = self.placement(None if whole.is_a("IfcProject") else whole, at)
        part = self.add(
            kind, name, ObjectPlacement=placement, CompositionType="ELEMENT", **attributes
        )
        if whole.IsDecomposedBy:
            whole.IsDecomposedBy[0].RelatedObjects += (part,)
        else:
            self.add("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[part])
        return part

    def add_contents(self, place: Entity, kind: str, shapes: list[tuple[str, Entity]]) -> None:
        """Add a product of one kind to a site or a storey for each name and shape."""
        products = [
            self.add(kind, name, ObjectPlacement=self.placement(place), Representation=shape)
            for name, shape in shapes
        ]
        self.add(
            "IfcRelContainedInSpatialStructure", RelatingStructure=place, RelatedElements=products
        )


def _compound_angle(degrees: float) -> list[int]:
    """Return degrees, minutes, seconds and millionths of a second, all of one sign."""
    seconds, millionths = divmod(round(abs(degrees) * 3600e6), 1_000_000)
    parts = (seconds // 3600, seconds // 60 % 60, seconds % 60, millionths)
    return [-part if degrees < 0 else part for part in parts]


def _add_storey(model: _Model, building: Entity, storey: storeys.Storey) -> None:
    at = (0, 0, storey.elevation)
    entity = model.add_part(
        building, "IfcBuildingStorey", storey.name, at, Elevation=storey.elevation
    )
    masses = [
        (f"{storey.name}, mass {number}", model.body(floor, storey.height))
        for number, floor in enumerate(storey.floors, 1)
    ]
    model.add_contents(entity, "IfcBuildingElementProxy", masses)
    quantities = [
        model.file.createIfcQuantityLength("GrossHeight", LengthValue=storey.height),
        model.file.createIfcQuantityArea("GrossFloorArea", AreaValue=storey.area),
        model.file.createIfcQuantityVolume("GrossVolume", VolumeValue=storey.area * storey.height),
    ]
    table = model.add(
        "IfcElementQuantity", "Qto_BuildingStoreyBaseQuantities", Quantities=quantities
    )
    model.add(
        "IfcRelDefinesByProperties", RelatedObjects=[entity], RelatingPropertyDefinition=table
    )


def ifc(brief: BuildingBrief, solid: BoolArray) -> Iterator[bytes]:
    model = _Model(storeys.north_of(brief))
    model.file.header.file_name.originating_system = "Formgarden"
    title = brief.title or "Building"
    units = [model.file.createIfcSIUnit(UnitType=kind, Name=name) for kind, name in _UNITS.items()]
    project = model.add(
        "IfcProject",
        title,
        RepresentationContexts=[model.context],
        UnitsInContext=model.file.createIfcUnitAssignment(units),
    )
    origin = storeys.origin_m(brief).tolist()
    latitude = _compound_angle(brief.sun.latitude)
    site = model.add_part(project, "IfcSite", "Site", origin, RefLatitude=latitude)
    drawings = [storeys.site_outline(brief), *storeys.neighbours_of(brief)]
    shapes = [(name, model.lines(polylines)) for name, polylines in drawings]
    model.add_contents(site, "IfcAnnotation", shapes)
    building = model.add_part(site, "IfcBuilding", title, (0, 0, 0))
    for storey in storeys.storeys_of(brief, solid):
        _add_storey(model, building, storey)
    yield model.file.to_string().encode()
