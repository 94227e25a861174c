"""Finding, on the grid's own cells, what makes a building's brief impossible to meet."""

import numpy as np

from evolution.arrays import BoolArray
from evolution.errors import KeyPath
from evolution.problems.briefs.buildings.model import Plot
from evolution.problems.briefs.buildings.plots import bays_on_plot
from evolution.problems.briefs.goals import Limit
from evolution.problems.briefs.grid import MILLIMETRES, Grid
from evolution.problems.briefs.parsing import soundness
from evolution.problems.briefs.parsing.entries import Entry, Findings
from evolution.problems.briefs.parsing.soundness import Selections
from evolution.problems.briefs.zones import Zone

_FAR_M = 5_000  # A neighbour farther off than this is probably in other coordinates.

# The least and the most that any building can have.
_RANGES = {
    "daylit_share": (0, 1),
    "sunlit_share": (0, 1),
    "neighbour_sun_h": (0, 24),
    "overhang_m": (0, np.inf),
    "corners_per_storey": (4, np.inf),
    "envelope_ratio": (0, np.inf),
}


def select_context(findings: Findings, grid: Grid, zones: dict[KeyPath, Zone]) -> Selections:
    """Return the cells of each neighbour, which may lie anywhere and so may have none."""
    for path, zone in zones.items():
        low, high = zone.shape.bounds()
        gap = np.maximum(np.negative(high), low - grid.size).max()
        if not np.subtract(high, low).all():
            findings.warn(path, "is flat, so it casts no shade; give it a thickness")
        elif gap * MILLIMETRES[grid.unit] / 1000 > _FAR_M:
            findings.warn(
                path,
                f"lies {gap:,.0f} {grid.unit} from the site; lengths count from the grid's corner,"
                " so take origin off survey coordinates",
            )
    return {path: zone.cells(grid) for path, zone in zones.items()}


def _standing(cells: BoolArray) -> BoolArray:
    """Return the cells from which sideways and downward steps lead to the ground."""
    if not (cells[:, :, 1:] & ~cells[:, :, :-1]).any():
        return cells
    from scipy.ndimage import label

    standing = cells.copy()
    for storey in range(1, cells.shape[2]):
        pieces, _ = label(cells[:, :, storey])
        borne = pieces[standing[:, :, storey - 1]]
        standing[:, :, storey] &= np.isin(pieces, borne)
    return standing


class Site(soundness.Cells):
    """The cells that every evolved building has, and those that it may have."""

    def __init__(
        self,
        findings: Findings,
        grid: Grid,
        selections: Selections,
        mirror: tuple[int, ...],
        plot: Plot,
    ) -> None:
        self.plot = plot
        self.on_plot = bays_on_plot(grid, plot)
        super().__init__(findings, grid, selections, mirror)
        self.possible = _standing(self.allowed)

    def _avoided(self) -> BoolArray:
        return self._union("avoid", "context") | ~self.on_plot[:, :, None]

    @property
    def bays(self) -> BoolArray:
        """Where, in plan, a building may stand on the ground."""
        return self.allowed[:, :, 0]

    def check_ground(self) -> bool:
        """Return whether any bay is left to build on. If none is, the cause is noted."""
        wide, deep, _ = self.grid.cell
        bay = f"whole bay of {wide:g} × {deep:g} {self.grid.unit}"
        grid = "[0, 0] to [{:g}, {:g}]".format(*self.grid.size)
        corners = np.reshape(self.plot.outline, (-1, 2))
        beyond = np.maximum(-corners, corners - self.grid.size[:2]) / (wide, deep)
        reaches_beyond = bool((beyond >= 1).any())
        if self.bays.any() and self.on_plot.any():
            if reaches_beyond:
                cause = f"reaches beyond the grid, {grid}; only the part inside is built on"
                self.findings.warn(("outline",), cause)
            return True

        if not bays_on_plot(self.grid, Plot(self.plot.outline)).any():
            hint = f"; it should lie within {grid}, from the grid's corner" * reaches_beyond
            self.findings.refuse(("outline",), f"holds no {bay}{hint}")
        elif not self.on_plot.any():
            self.findings.refuse(("setback",), f"leaves no {bay} on the plot")
        elif not self._avoided()[:, :, 0].all():
            self.findings.refuse(("mirror",), "leaves no bay, since no free bay's image is free")
        else:
            role = "avoid" if self._union("avoid")[:, :, 0].any() else "context"
            self.findings.refuse((role,), "these zones leave no bay on the ground to build on")
        return False

    def check_kept(self) -> None:
        """Note each keep zone that cannot stand, or that lies where nothing else may."""
        self._check_mirror("in an avoid zone, in a neighbour or off the plot")
        standing = _standing(self.kept)
        for path, cells in self._zones("keep").items():
            if stranded := np.count_nonzero(cells & ~self.possible):
                self.findings.refuse(
                    path,
                    f"{stranded:,} of its cells can never stand; nothing may be under them",
                )
            elif floating := np.count_nonzero(cells & ~standing):
                do = "does" if floating == 1 else "do"
                self.findings.refuse(
                    path,
                    f"{floating:,} of its cells {do} not stand; keep cells that link them to the"
                    " ground as well, such as a core",
                )
            elif outside := np.count_nonzero(cells & ~self.on_plot[:, :, None]):
                are = "is" if outside == 1 else "are"
                where = "off the plot or in the setback"
                cause = f"{outside:,} of its cells {are} {where}, and {are} kept"
                self.findings.warn(path, cause)

    def _amounts(self, cells: BoolArray) -> dict[str, float]:
        """Return the measures that can only grow as cells are added. One bay has the least."""
        wide, deep, high = self.grid.cell_mm / 1000
        count = max(1, np.count_nonzero(cells))
        return {
            "cells": count,
            "floor_area_m2": count * wide * deep,
            "footprint_m2": max(1, np.count_nonzero(cells.any(axis=2))) * wide * deep,
            "height_m": (np.flatnonzero(cells.any(axis=(0, 1))).max(initial=0) + 1) * high,
        }

    def check_limits(self, limits: dict[Limit, Entry]) -> None:
        """Note each limit that the kept cells alone break, or that no building can reach."""
        least = self._amounts(self.kept)
        most = self._amounts(self.possible)
        for limit, entry in limits.items():
            name = limit.measure
            if name in _RANGES:
                low, high = _RANGES[name]
                hint = "; a share runs from 0 to 1, so 90% is 0.9" * name.endswith("_share")
                if limit.is_upper and not limit.is_met(low):
                    entry.refuse(f"expected {limit}, but every building has {low:g} or more")
                elif not limit.is_upper and not limit.is_met(high):
                    entry.refuse(f"expected {limit}, but no building has over {high:g}{hint}")
                elif limit.is_upper and hint and limit.value > high:
                    entry.warn(f"limits nothing{hint}")
            elif limit.is_upper and not limit.is_met(least[name]):
                cause = "the kept cells alone break" if self.kept.any() else "a single bay breaks"
                entry.rule_out(f"{cause} {limit}, with {least[name]:.6g}")
            elif not limit.is_upper and not limit.is_met(most[name]):
                entry.rule_out(f"expected {limit}, but the whole site has only {most[name]:.6g}")
