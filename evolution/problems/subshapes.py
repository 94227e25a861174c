"""Subshapes that emerge from overlapping boxes or polygons (Wang 2004)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from evolution.analysis.overlap import Silhouette, as_bits
from evolution.analysis.subshapes import Admission
from evolution.arrays import FloatArray
from evolution.encodings.base import Encoding
from evolution.encodings.bits.encoding import BitString
from evolution.encodings.bits.genomes import BitForms, BitGenomes
from evolution.encodings.bits.settings import AdmissionSettings, read_boxes
from evolution.geometry import views
from evolution.geometry.arrangement import Arrangement
from evolution.geometry.boxes import PARTS_PER_WEIGHT, BoxGrid
from evolution.geometry.compositions import Composition, composition_of
from evolution.geometry.faces import FacedForm
from evolution.geometry.form import Form, Forms, X
from evolution.geometry.views import Guide, Swatch, View
from evolution.numerals import counted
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


@lru_cache(maxsize=8)  # Every tile of a run shows the same boxes.
def _scaled_boxes(grid: BoxGrid) -> tuple[tuple[FloatArray, ...], FloatArray]:
    """Return a grid's cuts and the edges of its boxes, moved and scaled to be drawn."""
    origin = np.array([cuts[0] for cuts in grid.cuts])
    scale = _DRAWN_SIDE / max(np.ptp(cuts) for cuts in grid.cuts)
    cuts = tuple((each - each[0]) * scale for each in grid.cuts)
    corners = (np.reshape(grid.originals, (-1, 2, grid.dimensions)) - origin) * scale
    if grid.dimensions == 2:  # Lifted, to lie on top of the cells.
        corners = np.concatenate([corners, np.ones((len(corners), 2, 1))], axis=2)
    return cuts, np.concatenate([views.box_edges(low, high) for low, high in corners])


def _drawn_boxes(grid: BoxGrid, form: Form) -> tuple[Form, list[Guide]]:
    """Return a form and the edges of its boxes, moved and scaled to be drawn."""
    cuts, edges = _scaled_boxes(grid)
    return replace(form, cuts=cuts), [Guide("original boxes", views.LINE + "c0", edges, 1)]


def _drawn_polygons(arrangement: Arrangement, form: Form) -> tuple[Form, list[Guide]]:
    """Return a form and the sides of its polygons, moved and scaled to be drawn."""
    rings = [np.array(ring) for polygon in arrangement.originals for ring in polygon]
    corners = np.concatenate(rings)
    origin = corners.min(axis=0)
    scale = _DRAWN_SIDE / np.ptp(corners, axis=0).max()
    faces = tuple((face - origin) * scale for face in arrangement.faces)
    lifted = (np.column_stack([(ring - origin) * scale, np.ones(len(ring))]) for ring in rings)
    sides = np.concatenate(list(map(views.outline, lifted)))
    drawn = FacedForm(form.lattice, form.cells, faces=faces)
    return drawn, [Guide("original polygons", views.LINE + "c0", sides, 1)]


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
        Measure("volume", "Volume", "units³", None, "In the boxes' units; in 2D, the area."),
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
        Preset(
            "subshapes-polygons",
            "Subshapes of polygons",
            "Overlap and turn any polygons, and see the figures that emerge between them.",
            {
                "boxes": "turned-squares",
                "min_cells": 6,
                "population": 50,
                "generations": 50,
                "selection": "roulette",
            },
        ),
    )

    def __init__(self, settings: AdmissionSettings) -> None:
        self.limits = Limits(max_commands=1, max_cells=1)  # No turtle walks here.
        self._admission = settings.admission

    def measure_batch(self, forms: Forms) -> FloatArray:
        assert isinstance(forms, BitForms)
        composition = forms.composition
        rows = forms.bits
        cells = rows.sum(axis=1)
        parts = rows @ composition.parts
        weight = parts / (composition.parts_per_weight * np.maximum(cells, 1))
        volume = np.where(rows, composition.volumes, 0).sum(axis=1)
        return np.column_stack([cells, weight, volume])

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        cells = measures[:, CELLS]
        weight = measures[:, WEIGHT]
        return np.where(self._admission.admits(cells, weight * cells), weight, 0)

    def faults(self, measures: Measures) -> Iterator[str]:
        cells = measures["cells"] or 0
        weight = measures["weight"] or 0
        threshold, least, most = self._admission
        if not least <= cells <= most:
            shown = counted(cells, "cell")
            yield f"Not admitted: it shows {shown}, and should show {least} to {most}."
        elif not self.fitness_batch(np.array([[cells, weight]]))[0]:
            yield f"Not admitted: its mean weight, {weight:.4g}, does not exceed {threshold:g}."

    def formula_for(self, measures: Measures) -> str | None:
        return None if any(self.faults(measures)) else "{weight}"

    def silhouette(self, form: Form) -> Silhouette:
        if isinstance(form, FacedForm):
            return Silhouette((as_bits(np.isin(range(len(form.faces)), form.cells[:, X])),))
        return super().silhouette(form)

    def views(self, specimen: Specimen) -> Iterator[View]:
        assert isinstance(specimen.genome, BitGenomes)
        composition = specimen.genome.composition
        [row] = specimen.genome.bits()
        if isinstance(composition, Arrangement):
            form, guides = _drawn_polygons(composition, specimen.form)
        else:
            form, guides = _drawn_boxes(composition, specimen.form)
        weights = composition.parts[row] / composition.parts_per_weight
        paint = np.rint(PARTS_PER_WEIGHT * weights).astype(int) - _QUARTER
        yield View("weights", "Weights", form, paint, _SWATCHES, guides)
        yield View("mass", "Mass", form, np.zeros(row.sum(), int), [Swatch("", views.CLAY)])
