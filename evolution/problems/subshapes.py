"""Subshapes that emerge from overlapping boxes (Wang 2004)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evolution.analysis.subshapes import Admission
from evolution.arrays import FloatArray
from evolution.encodings.base import Encoding
from evolution.encodings.bits.encoding import BitString
from evolution.encodings.bits.genomes import BitForms, BitGenomes
from evolution.encodings.bits.settings import AdmissionSettings, read_boxes
from evolution.geometry import views
from evolution.geometry.boxes import PARTS_PER_WEIGHT, Composition, composition_of
from evolution.geometry.form import Form, Forms
from evolution.geometry.views import Guide, Swatch, View
from evolution.problems.base import Preset, Problem, Specimen
from evolution.problems.measures import Measure, Measures
from evolution.problems.registry import register
from evolution.rules.limits import Limits

CELLS, WEIGHT = range(2)
_DRAWN_SIDE = 20  # The longest, whatever the user's units.
_LIGHT, _HEAVY = np.array([[250, 240, 214], [176, 86, 22]])
_QUARTER = PARTS_PER_WEIGHT // 4  # The weight, in 48ths, of a cell outside every box: the lightest.


def _weight_swatch(parts: int) -> Swatch:
    label = f"weight {parts / PARTS_PER_WEIGHT:g}" if parts % _QUARTER == 0 else ""
    share = (parts - _QUARTER) / (PARTS_PER_WEIGHT - _QUARTER)
    return Swatch(label, views.blend(_LIGHT, _HEAVY, share**2), is_scale=True)


_SWATCHES = [_weight_swatch(parts) for parts in range(_QUARTER, PARTS_PER_WEIGHT + 1)]


def cut_into_cells(boxes: str) -> Composition:
    """Return the cells that the text of the setting `boxes` makes, or raise `InputError`."""
    return composition_of(read_boxes(boxes))


def search_space(encoding: Encoding) -> tuple[Composition, Admission]:
    """Return the cells that a run of this problem chooses among, and which choices it admits."""
    assert isinstance(encoding, BitString)
    return encoding.composition, encoding.admission


def _box_guide(composition: Composition, scale: float, origin: FloatArray) -> Guide:
    """Return the edges of the boxes that the cells were cut from, moved and scaled as drawn."""
    corners = (np.reshape(composition.boxes, (-1, 2, composition.dimensions)) - origin) * scale
    if composition.dimensions == 2:  # Lifted, to lie on top of the cells.
        corners = np.concatenate([corners, np.ones((len(corners), 2, 1))], axis=2)
    edges = np.concatenate([views.box_edges(low, high) for low, high in corners])
    return Guide("original boxes", views.LINE + "c0", edges, 1)


@register
class Subshapes(Problem):
    name = "subshapes"
    empty_fitness = 0
    settings_model = AdmissionSettings
    encoding = "bits"
    setup_page = "boxes"
    every_cell_counts = True
    measures = (
        Measure("cells", "Size", "cells", None, "The cells that are visible."),
        Measure("weight", "Mean weight", "of 1", "higher", "How much of them the boxes outline."),
        Measure(
            "volume", "Volume", "units³", None, "In the boxes' units; for rectangles, the area."
        ),
    )
    formula = "{weight}, if it is admitted"
    objectives = "weight,volume:higher"
    axes = "cells,volume"
    presets = (
        Preset(
            "subshapes",
            "Subshapes",
            "Overlap a few boxes, and see the masses that emerge between them.",
            {"population": 50, "generations": 50, "selection": "roulette"},
        ),
    )

    def __init__(self, settings: AdmissionSettings) -> None:
        self.limits = Limits(max_commands=1, max_cells=1)  # No turtle walks here.
        self._admission = settings.admission

    def measure_batch(self, forms: Forms) -> FloatArray:
        assert isinstance(forms, BitForms)
        composition = forms.composition
        rows = forms.bits
        volumes = (composition.corners(1) - composition.corners(0)).prod(axis=1)
        cells = rows.sum(axis=1)
        parts = rows @ composition.parts
        weight = parts / (PARTS_PER_WEIGHT * np.maximum(cells, 1))
        volume = np.where(rows, volumes, 0).sum(axis=1)
        return np.column_stack([cells, weight, volume])

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        cells = measures[:, CELLS]
        weight = measures[:, WEIGHT]
        parts = (weight * cells * PARTS_PER_WEIGHT).round()
        return np.where(self._admission.admits(cells, parts), weight, 0)

    def faults(self, measures: Measures) -> Iterator[str]:
        cells = measures["cells"] or 0
        weight = measures["weight"] or 0
        threshold, least, most = self._admission
        if not least <= cells <= most:
            yield f"Not admitted: it shows {cells:,.0f} cells, and should show {least} to {most}."
        elif not self.fitness_batch(np.array([[cells, weight]]))[0]:
            yield f"Not admitted: its mean weight, {weight:.4g}, does not exceed {threshold:g}."

    def formula_for(self, measures: Measures) -> str | None:
        return None if any(self.faults(measures)) else "{weight}"

    def views(self, specimen: Specimen) -> Iterator[View]:
        assert isinstance(specimen.genome, BitGenomes)
        composition = specimen.genome.composition
        [row] = specimen.genome.bits()
        origin = np.array([cuts[0] for cuts in composition.cuts])
        scale = _DRAWN_SIDE / max(np.ptp(cuts) for cuts in composition.cuts)
        cuts = tuple((each - each[0]) * scale for each in composition.cuts)
        form: Form = replace(specimen.form, cuts=cuts)
        boxes = _box_guide(composition, scale, origin)
        paint = composition.parts[row] - _QUARTER
        yield View("weights", "Weights", form, paint, _SWATCHES, [boxes])
        yield View("mass", "Mass", form, np.zeros(row.sum(), int), [Swatch("", views.CLAY)])
