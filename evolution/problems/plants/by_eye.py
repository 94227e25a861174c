"""Plants and curves that are bred by eye."""

from collections.abc import Sequence

from evolution.geometry.figure import Figure
from evolution.problems.base import Preset
from evolution.problems.measures import Measure
from evolution.problems.plants.base import FigureProblem, FigureSettings
from evolution.problems.registry import register


@register
class Plants(FigureProblem):
    name = "plants"
    settings_model = FigureSettings
    measures = (
        Measure("segments", "Segments", "segments", None, "How many lines it draws."),
        Measure("polygons", "Leaves and petals", "polygons", None, "How many polygons it draws."),
        Measure("height", "Height", "steps", None, "From its lowest point to its highest."),
        Measure("spread", "Spread", "steps", None, "The longer level side of its bounding box."),
    )
    presets = (
        Preset(
            "breed-plants",
            "Plants",
            "Breed trees, ferns, palms and flowers by eye.",
            {"search": "by-eye", "population": 9},
        ),
    )

    def measure_figure(self, figure: Figure) -> Sequence[float]:
        low, high = figure.bounds()
        width, height, depth = high - low
        return len(figure.segments), len(figure.polygon_parents), height, max(width, depth)
