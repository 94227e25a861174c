"""The lightest cross-section that carries a bending moment (Zhang 2009, section 7.2)."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor, isclose, log10
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from evolution.analysis.sections import sections_of, stresses
from evolution.arrays import FloatArray, IntArray, Record
from evolution.errors import SettingsError
from evolution.geometry import views
from evolution.geometry.form import Forms, Z
from evolution.geometry.views import Guide, Swatch, View, form_at
from evolution.problems.base import Preset, Specimen
from evolution.problems.grid.base import (
    ISLAND_SEARCH,
    MAX_SIDE,
    THESIS_SEARCH,
    GridSettings,
    OnGrid,
    flat_guide,
    frame,
    path_guide,
)
from evolution.problems.measures import FEASIBLE, Measure, Measures
from evolution.problems.registry import register
from evolution.settings import setting

CELLS, AREA, STRESS, IS_FEASIBLE = range(4)
PIECES = -1
_N_MM_IN_A_KN_M = 1e6
_ROUNDING = 1 + 1e-12  # So that the very load that a section is said to carry does not break it.
_SHADES = 10  # Each way from the neutral axis.
_COMPRESSION, _UNSTRESSED, _TENSION = np.array([[0, 114, 178], [236, 229, 216], [213, 94, 0]])
_EXTRUDED_CELLS = 30_000


def _quantity(default: float, title: str, description: str, unit: str, group: str) -> Any:
    return setting(default, title, description, group=group, unit=unit, main=True, ge=1e-9, le=1e9)


def _rounded_down(value: float) -> float:
    """Round down to four significant figures."""
    unit = 10.0 ** (floor(log10(value)) - 3)
    return floor(value * _ROUNDING / unit) * unit


class BeamSettings(GridSettings):
    width_mm: float = _quantity(150, "Width", "Of the space for the section.", "mm", "Site")
    height_mm: float = _quantity(150, "Height", "Likewise; it is bent about x.", "mm", "Site")
    cell_mm: float = _quantity(5, "Cell", "The thinnest part of a section.", "mm", "Site")
    moment_knm: float = _quantity(30, "Moment", "The bending moment.", "kN·m", "Load")
    allowed_stress_mpa: float = _quantity(200, "Allowed stress", "The material's.", "MPa", "Load")
    parents_by: Literal["fitness", "thickening"] = setting(
        "fitness",
        "Parents chosen by",
        "Or by what a section would weigh if its walls were thickened until it held.",
        group="Search",
        live=True,
    )

    @property
    def grid(self) -> tuple[int, int]:
        return round(self.width_mm / self.cell_mm), round(self.height_mm / self.cell_mm)

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        for name, cells in zip(("width_mm", "height_mm"), self.grid, strict=True):
            side = getattr(self, name)
            cell = self.cell_mm
            if not 2 <= cells <= MAX_SIDE:
                cause = f"should be 2 to {MAX_SIDE} cells of {cell:g} mm; got {side:g} mm"
                raise SettingsError({name: cause})
            if not isclose(cells * cell, side):
                cause = f"should be a whole number of {cell:g} mm cells, such as {cells * cell:g}"
                raise SettingsError({name: f"{cause}; got {side:g}"})
        # A solid rectangle's section modulus is width × height² ÷ 6.
        most_knm = self.allowed_stress_mpa * self.width_mm * self.height_mm**2 / 6 / _N_MM_IN_A_KN_M
        if self.moment_knm > most_knm * _ROUNDING:
            cause = (
                f"even the solid section, {self.width_mm:g} × {self.height_mm:g} mm at "
                f"{self.allowed_stress_mpa:g} MPa, carries only {_rounded_down(most_knm):g} kN·m; "
                f"got {self.moment_knm:g}"
            )
            raise SettingsError({"moment_knm": cause})
        return self


def _stress_swatches(allowed_mpa: float) -> list[Swatch]:
    """Return a scale from the allowed tension to the allowed compression, and one for beyond."""
    ends = {-_SHADES: " tension", _SHADES: " compression"}
    swatches = []
    for shade in range(-_SHADES, _SHADES + 1):
        share = abs(shade) / _SHADES
        strongest = _COMPRESSION if shade > 0 else _TENSION
        colour = views.blend(_UNSTRESSED, strongest, share)
        is_labelled = shade % (_SHADES // 2) == 0
        label = f"{share * allowed_mpa:g} MPa{ends.get(shade, '')}" if is_labelled else ""
        swatches.append(Swatch(label, colour, is_scale=True))
    return [*swatches, Swatch("past the allowed stress", "#5b2a7a")]


def _stress_paint(shares: FloatArray) -> IntArray:
    """Return indices in `_stress_swatches` for stresses, given as shares of the allowed stress."""
    shades = np.where(abs(shares) > _ROUNDING, _SHADES + 1, (shares * _SHADES).round())
    return np.asarray(shades + _SHADES, int)


def _section_guides(section: Record, site_side: float) -> list[Guide]:
    """Return a section's neutral axis and a ring round its centroid, in proportion to the site."""
    centroid = np.array([section["x"], section["y"]])
    slope = section["ixy"] / section["iyy"]
    half_axis = np.array([1, slope]) / np.hypot(1, slope) * site_side * 0.55
    axis = np.array([[centroid - half_axis, centroid + half_axis]])
    circle = np.exp(2j * np.pi * np.arange(16) / 16) * site_side / 60
    ring = views.outline(centroid + np.c_[circle.real, circle.imag])
    return [
        flat_guide("neutral axis", views.GREEN, axis)._replace(framed=False),
        flat_guide("centroid", views.PINK, ring, width=2.5),
    ]


def _extruded(section: View, site_side: float) -> View:
    """Return a length of beam with this section, kept short enough for a browser to draw."""
    points = section.form.cells[:, :3]
    length = max(min(int(1.5 * site_side), _EXTRUDED_CELLS // len(points)), 1)
    beam = form_at("cubic", np.tile(points, (length, 1)))
    beam.cells[:, Z] = np.repeat(np.arange(length), len(points))
    return View("extruded", "Extruded", beam, np.tile(section.paint, length), section.swatches)


@register
class Beam(OnGrid):
    name = "beam"
    settings_model = BeamSettings
    measures = (
        Measure("cells", "Size", "cells", "lower", "The area, in cells of the grid."),
        Measure("area", "Area", "mm²", "lower", "Of the section, and so its weight."),
        Measure("stress", "Stress", "MPa", "lower", "The greatest, at a corner of a cell."),
        FEASIBLE,
        Measure("ixx", "Ixx", "mm⁴", "higher", "The second moment of area about x."),
        Measure("iyy", "Iyy", "mm⁴", None, "The second moment of area about y."),
        Measure("ixy", "Ixy", "mm⁴", None, "The product moment of area."),
        Measure("neutral_axis", "Neutral axis", "°", None, "Its angle, anticlockwise from x."),
        Measure(
            "stress_thesis", "Thesis stress", "MPa", "lower", "M·d / I, too high if it is skew."
        ),
        Measure("pieces", "Pieces", "pieces", "lower", "A section must be one."),
    )
    formula = "the grid's cells − {cells}, if it is feasible"
    objectives = "area,stress"
    axes = "ixx,iyy"
    presets = (
        Preset(
            "beam",
            "Beam sections",
            "The lightest cross-section that carries a load without breaking.",
            ISLAND_SEARCH | {"parents_by": "thickening"},
        ),
        Preset(
            "beam-paper",
            "Beams, as in the thesis",
            "The cross-sections that the search of Zhang (2009) finds, for comparison.",
            THESIS_SEARCH | {"search": "genetic"},
        ),
    )

    def __init__(self, settings: BeamSettings) -> None:
        super().__init__(settings, *settings.grid)
        self._cell_mm = settings.cell_mm
        self._settings = settings
        self._moment_nmm = settings.moment_knm * _N_MM_IN_A_KN_M

    def measure_batch(self, forms: Forms) -> FloatArray:
        sections = sections_of(forms)
        scales = self._placement(forms).scales
        side_mm = scales * self._settings.cell_mm
        has_cells = sections["cells"] > 0
        stress = np.where(has_cells, self._moment_nmm * sections["stress"] / side_mm**3, np.nan)
        angle = np.where(has_cells, np.arctan2(sections["ixy"], sections["iyy"]), np.nan)
        holds = stress <= self._settings.allowed_stress_mpa * _ROUNDING
        return np.column_stack(
            [
                sections["cells"] * scales**2,
                sections["cells"] * side_mm**2,
                stress,
                holds & (sections["pieces"] == 1),
                *(sections[name] * side_mm**4 for name in ("ixx", "iyy", "ixy")),
                np.degrees(angle),
                stress / np.cos(angle),
                sections["pieces"],
            ]
        )

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        """Score a feasible section by the cells that it saves.

        One that is overstressed scores under the feasible ones' mean, and one in pieces scores 0.
        """
        saved = self._grid_size.prod() - measures[:, CELLS]
        feasible = measures[:, IS_FEASIBLE] > 0
        mean = saved[feasible].mean() if feasible.any() else 1
        penalised = mean * (2 - measures[:, STRESS] / self._settings.allowed_stress_mpa)
        if_infeasible = np.where(measures[:, PIECES] == 1, penalised, 0)
        return np.where(feasible, saved, if_infeasible)

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Rank sections by what they would weigh if thickened until they held, if that is set.

        By fitness alone, a box that holds beats a thin I that is only a few cells short of holding.
        """
        if self._settings.parents_by == "fitness":
            return fitness
        overload = np.maximum(measures[:, STRESS] / self._settings.allowed_stress_mpa, 1)
        thickened_cells = measures[:, CELLS] * overload**1.2
        return np.where(measures[:, PIECES] == 1, 1 / thickened_cells, 0)

    def formula_for(self, measures: Measures) -> str | None:
        if measures["feasible"]:
            return f"{self._grid_size.prod()} − {{cells}}"
        penalty = f"(2 − {{stress}} ÷ {self._settings.allowed_stress_mpa:g})"
        mean = "the mean of its generation's feasible designs, or 1,"
        return f"{mean} × {penalty}" if measures["pieces"] == 1 else None

    def faults(self, measures: Measures) -> Iterator[str]:
        pieces = measures["pieces"] or 0
        allowed = self._settings.allowed_stress_mpa
        if pieces > 1:
            yield f"Not feasible: the section is in {pieces:,.0f} pieces."
        elif pieces and not measures["feasible"]:
            stress = measures["stress"]
            yield f"Not feasible: its stress of {stress:,.1f} MPa is past the allowed {allowed:g}."

    def views(self, specimen: Specimen) -> Iterator[View]:
        settings = self._settings
        forms = self._batch_of(specimen)
        [section] = sections_of(forms)
        [scale], [corner] = self._placement(forms)
        side_mm = scale * settings.cell_mm
        stress_mpa = stresses(specimen.form.cells, section) * self._moment_nmm / side_mm**3
        paint = _stress_paint(stress_mpa / settings.allowed_stress_mpa)
        swatches = _stress_swatches(settings.allowed_stress_mpa)

        site_size = self._grid_size / scale  # In the form's cells.
        guides = [
            frame(f"{settings.width_mm:g} × {settings.height_mm:g} mm", corner, site_size),
            path_guide(self._path(specimen)),
            *_section_guides(section, site_size.max()),
        ]
        stress_view = View("stress", "Stress", specimen.form, paint, swatches, guides)
        yield stress_view
        yield _extruded(stress_view, site_size.max())

    def tile(self, specimen: Specimen) -> View:
        """Return the view of stress, with only the site's frame."""
        view = next(self.views(specimen))
        return replace(view, guides=view.guides[:1])
