"""The lightest cross-section that carries a bending moment (Zhang 2009, section 7.2)."""

from collections.abc import Iterator
from math import floor, isclose, log10
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from evolution.analysis.sections import sections_of, stresses
from evolution.errors import SettingsError
from evolution.geometry import views
from evolution.geometry.form import Forms, Z
from evolution.geometry.views import Swatch, View, form_at
from evolution.kernels import Array
from evolution.problems.base import Preset, Specimen
from evolution.problems.grid.base import (
    MAX_SIDE,
    RACING,
    THESIS,
    GridSettings,
    OnGrid,
    flat_guide,
    frame,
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
    """To four figures."""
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
            side, cell = getattr(self, name), self.cell_mm
            if not 2 <= cells <= MAX_SIDE:
                cause = f"should be 2 to {MAX_SIDE} cells of {cell:g} mm; got {side:g} mm"
                raise SettingsError({name: cause})
            if not isclose(cells * cell, side):
                cause = f"should be a whole number of {cell:g} mm cells, such as {cells * cell:g}"
                raise SettingsError({name: f"{cause}; got {side:g}"})
        most = self.allowed_stress_mpa * self.width_mm * self.height_mm**2 / 6 / _N_MM_IN_A_KN_M
        if self.moment_knm > most * _ROUNDING:
            cause = (
                f"even the solid section, {self.width_mm:g} × {self.height_mm:g} mm at "
                f"{self.allowed_stress_mpa:g} MPa, carries only {_rounded_down(most):g} kN·m; "
                f"got {self.moment_knm:g}"
            )
            raise SettingsError({"moment_knm": cause})
        return self


def _stress_swatches(allowed: float) -> list[Swatch]:
    """From the allowed tension through none to the allowed compression, then past either."""
    swatches = []
    for shade in range(-_SHADES, _SHADES + 1):
        share, end = abs(shade) / _SHADES, _COMPRESSION if shade > 0 else _TENSION
        colour = bytes((_UNSTRESSED + share * (end - _UNSTRESSED)).astype(np.uint8)).hex()
        kind = "" if abs(shade) < _SHADES else " compression" if shade > 0 else " tension"
        label = "" if shade % (_SHADES // 2) else f"{share * allowed:g} MPa{kind}"
        swatches.append(Swatch(label, f"#{colour}", is_scale=True))
    return [*swatches, Swatch("past the allowed stress", "#5b2a7a")]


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
            RACING | {"parents_by": "thickening"},
        ),
        Preset(
            "beam-paper",
            "Beams, as in the thesis",
            "The experiment of Zhang (2009), with its own plain search.",
            THESIS | {"search": "genetic"},
        ),
    )

    def __init__(self, settings: BeamSettings) -> None:
        super().__init__(settings, *settings.grid)
        self._cell_mm = settings.cell_mm
        self._settings, self._moment = settings, settings.moment_knm * _N_MM_IN_A_KN_M

    def measure_batch(self, forms: Forms) -> Array:
        sections, (scales, _) = sections_of(forms), self._placing(forms)
        side_mm, is_there = scales * self._settings.cell_mm, sections["cells"] > 0
        stress = np.where(is_there, self._moment * sections["stress"] / side_mm**3, np.nan)
        angle = np.where(is_there, np.arctan2(sections["ixy"], sections["iyy"]), np.nan)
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

    def fitness_batch(self, measures: Array) -> Array:
        saved, feasible = self._size.prod() - measures[:, CELLS], measures[:, IS_FEASIBLE] > 0
        mean = saved[feasible].mean() if feasible.any() else 1
        penalised = mean * (2 - measures[:, STRESS] / self._settings.allowed_stress_mpa)
        return np.where(feasible, saved, np.where(measures[:, PIECES] == 1, penalised, 0))

    def selection_fitness(self, measures: Array, fitness: Array) -> Array:
        """By fitness, a box that holds beats a thin I that is only a few cells short of holding."""
        if self._settings.parents_by == "fitness":
            return fitness
        overload = np.maximum(measures[:, STRESS] / self._settings.allowed_stress_mpa, 1)
        return np.where(measures[:, PIECES] == 1, 1 / (measures[:, CELLS] * overload**1.2), 0)

    def formula_for(self, measures: Measures) -> str | None:
        if measures["feasible"]:
            return f"{self._size.prod()} − {{cells}}"
        penalty = f"(2 − {{stress}} ÷ {self._settings.allowed_stress_mpa:g})"
        mean = "the mean of its generation's feasible designs, or 1,"
        return f"{mean} × {penalty}" if measures["pieces"] == 1 else None

    def faults(self, measures: Measures) -> Iterator[str]:
        pieces, allowed = measures["pieces"] or 0, self._settings.allowed_stress_mpa
        if pieces > 1:
            yield f"Not feasible: the section is in {pieces:,.0f} pieces."
        elif pieces and not measures["feasible"]:
            stress = measures["stress"]
            yield f"Not feasible: its stress of {stress:,.1f} MPa is past the allowed {allowed:g}."

    def views(self, specimen: Specimen) -> Iterator[View]:
        forms, cells, settings = self._batch_of(specimen), specimen.form.cells, self._settings
        [section], ([scale], [corner]) = sections_of(forms), self._placing(forms)
        shares = stresses(cells, section) * self._moment / (scale * settings.cell_mm) ** 3
        shares /= settings.allowed_stress_mpa
        paint = np.where(abs(shares) > _ROUNDING, _SHADES + 1, (shares * _SHADES).round()) + _SHADES
        paint = paint.astype(int)
        swatches, size = _stress_swatches(settings.allowed_stress_mpa), self._size / scale
        site = frame(f"{settings.width_mm:g} × {settings.height_mm:g} mm", corner, size)

        centroid, slope = np.array([section["x"], section["y"]]), section["ixy"] / section["iyy"]
        along = np.array([1, slope]) / np.hypot(1, slope) * size.max() * 0.55
        ring = np.exp(2j * np.pi * np.arange(16) / 16) * size.max() / 60
        guides = [
            site,
            flat_guide("turtle's path", "#1f1e1bb0", self._path(specimen), 1),
            flat_guide(
                "neutral axis", views.GREEN, np.array([[centroid - along, centroid + along]])
            )._replace(framed=False),
            flat_guide(
                "centroid", views.PINK, views.outline(centroid + np.c_[ring.real, ring.imag]), 2.5
            ),
        ]
        yield View("stress", "Stress", specimen.form, paint, swatches, guides)

        length = max(min(int(1.5 * size.max()), _EXTRUDED_CELLS // len(cells)), 1)
        beam = form_at("cubic", np.tile(cells[:, :3], (length, 1)))
        beam.cells[:, Z] = np.repeat(np.arange(length), len(cells))
        yield View("extruded", "Extruded", beam, np.tile(paint, length), swatches)

    def tile(self, specimen: Specimen) -> View:
        view = next(self.views(specimen))
        return View(view.name, view.title, view.form, view.paint, view.swatches, view.guides[:1])
