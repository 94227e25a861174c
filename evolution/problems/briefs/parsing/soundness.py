"""Finding, on the grid's own cells, what makes a structure's brief impossible to meet."""

from itertools import product

import numpy as np

from evolution.analysis.elasticity.brick import Material
from evolution.arrays import BoolArray
from evolution.errors import Finding, KeyPath
from evolution.numerals import counted
from evolution.problems.briefs.goals import Limit
from evolution.problems.briefs.grid import Grid, Vector
from evolution.problems.briefs.parsing.entries import Entry, Findings, listed
from evolution.problems.briefs.parsing.grids import AXES
from evolution.problems.briefs.zones import TOLERANCE, Zone

# What each zone selects, by its path: corners for a support, and cells for any other.
Selections = dict[KeyPath, BoolArray]

_KEPT_ROLES = ("load", "keep")


def _span(low: Vector, high: Vector) -> str:
    corners = (", ".join(f"{value:g}" for value in corner) for corner in (low, high))
    return "[{}] to [{}]".format(*corners)


def _check_place(findings: Findings, grid: Grid, path: KeyPath, zone: Zone, is_empty: bool) -> None:
    low, high = zone.shape.bounds()
    cell = np.array(grid.cell)
    overhang = np.max(np.maximum(np.negative(low), high - grid.size) / cell)  # In cells.
    gap = np.max(np.maximum(np.negative(high), low - grid.size) / cell)
    site = _span((0, 0, 0), tuple(grid.size))
    where = f"expected it within {site} {grid.unit}; got {_span(low, high)}"
    sides = " × ".join(f"{side:g}" for side in grid.cell) + f" {grid.unit}"

    if is_empty and gap > -TOLERANCE and overhang > TOLERANCE:
        findings.refuse(path, f"lies outside the site; {where}")
    elif is_empty and path[0] == "support":
        findings.refuse(
            path,
            f"holds no corner of a cell; expected it to reach a multiple of {sides};"
            f" got {_span(low, high)}",
        )
    elif is_empty:
        findings.refuse(
            path,
            f"holds no cell's centre; expected it to be a cell thick ({sides});"
            f" got {_span(low, high)}",
        )
    elif path[0] == "load" and overhang >= 0.5 - TOLERANCE:  # It would have had further cells.
        findings.refuse(path, f"lies partly outside the site; {where}")
    elif overhang > TOLERANCE:
        findings.warn(path, "lies partly outside the site; only the part inside counts")


def select(findings: Findings, grid: Grid, zones: dict[KeyPath, Zone]) -> Selections:
    """Return what each zone selects. One that selects nothing, or is cut off, is noted."""
    selections = {}
    for path, zone in zones.items():
        selections[path] = zone.corners(grid) if path[0] == "support" else zone.cells(grid)
        _check_place(findings, grid, path, zone, is_empty=not selections[path].any())
    return selections


def _corners_of(cells: BoolArray) -> BoolArray:
    x, y, z = cells.shape
    corners = np.zeros((x + 1, y + 1, z + 1), bool)
    for i, j, k in product((0, 1), repeat=3):
        corners[i : i + x, j : j + y, k : k + z] |= cells
    return corners


def _lie_on_a_line(corners: BoolArray) -> bool:
    points = np.argwhere(corners)
    offsets = points - points[0]
    return not np.cross(offsets, offsets[-1]).any()


class Cells:
    """The cells that every evolved design has, and those that it may have."""

    def __init__(
        self, findings: Findings, grid: Grid, selections: Selections, mirror: tuple[int, ...]
    ) -> None:
        self.findings = findings
        self.grid = grid
        self.selections = selections
        self.mirror = mirror
        kept = self._union(*_KEPT_ROLES)
        self.avoided_images = self._mirrored(self._avoided() & ~kept)
        self.kept = self._mirrored(kept)
        self.allowed = ~self.avoided_images | self.kept

    def _avoided(self) -> BoolArray:
        return self._union("avoid")

    def _zones(self, *roles: str) -> Selections:
        return {path: each for path, each in self.selections.items() if path[0] in roles}

    def _union(self, *roles: str) -> BoolArray:
        union = np.zeros(self.grid.shape, bool)
        for cells in self._zones(*roles).values():
            union |= cells
        return union

    def _mirrored(self, cells: BoolArray) -> BoolArray:
        for axis in self.mirror:
            cells = cells | np.flip(cells, axis)
        return cells

    def _check_mirror(self, where: str) -> None:
        for path, cells in self._zones(*_KEPT_ROLES).items():
            if clashes := np.count_nonzero(cells & self.avoided_images):
                axes = listed([AXES[axis] for axis in self.mirror], "and")
                self.findings.refuse(
                    path,
                    f"mirrored along {axes}, {clashes:,} of its cells"
                    f" {'falls' if clashes == 1 else 'fall'} {where};"
                    " move one of the two, or do without the mirror",
                )


class Site(Cells):
    """The cells of a structure's site, and the checks on them."""

    def _reachable(self) -> BoolArray | None:
        """Return the allowed cells that are linked to the kept ones, unless those lie apart."""
        if self.allowed.all():
            return self.allowed
        from scipy.ndimage import label

        pieces, _ = label(self.allowed)
        zones = {path: cells for path, cells in self._zones(*_KEPT_ROLES).items() if cells.any()}
        first = next(iter(zones))
        reachable: BoolArray = pieces == pieces[zones[first]][0]
        for path, cells in zones.items():
            if (self._mirrored(cells) & ~reachable).any():
                other = Finding(first, None, "").key
                if path == first:
                    other = "its mirror image"
                self.findings.refuse(
                    path, f"avoid zones cut it off from {other}; a design must be one piece"
                )
                return None
        return reachable

    def check_paths(self, free_standing: bool) -> None:
        """Note whatever keeps every design from being one piece that is firmly held."""
        self._check_mirror("in an avoid zone")
        usable = _corners_of(self.allowed)
        held = np.zeros_like(usable)
        held[:, :, 0] = free_standing
        for path, corners in self._zones("support").items():
            held |= corners
            if corners.any() and not (corners & usable).any():
                self.findings.refuse(path, "touches only avoided cells, so it can hold nothing")

        reachable = self._reachable() if self.kept.any() else self.allowed
        if reachable is None or not held.any():
            return
        held &= _corners_of(reachable)
        if not held.any():
            holder = "the ground" if free_standing else "every support"
            self.findings.refuse(("avoid",), f"these zones cut the loads off from {holder}")
        elif _lie_on_a_line(held):
            self.findings.refuse(
                ("support",),
                "the corners that can be held all lie on one line, about which any design would"
                " turn; expected a support at least a cell wide both ways, or another support",
            )

    def check_limits(self, limits: dict[Limit, Entry], material: Material | None) -> None:
        """Note each limit that no design can keep, and each on size that no design can break."""
        cell_amounts = {"cells": 1.0}
        if material:
            cell_amounts["mass_kg"] = material.density_kg_m3 * float(self.grid.cell_mm.prod()) / 1e9
        kept = int(np.count_nonzero(self.kept))
        widest_margin = float(min(self.grid.cell_mm[:2] * self.grid.shape[:2])) / 2

        for limit, entry in limits.items():
            each = cell_amounts.get(limit.measure, 0.0)
            most = each * np.count_nonzero(self.allowed)
            if limit.measure == "tipping_margin_mm":
                if not limit.is_upper and not limit.is_met(widest_margin):
                    entry.rule_out(
                        f"expected {limit}, but the site allows {widest_margin:g} at most"
                    )
            elif limit.is_upper and limit.value <= 0:
                entry.expected(f"a limit above 0, since every design has some {limit.measure}")
            elif each and limit.is_upper and not limit.is_met(each * kept):
                weight = f", which weigh {each * kept:.6g} kg" if limit.measure == "mass_kg" else ""
                entry.rule_out(
                    f"the kept cells alone break {limit}: loads and keep zones"
                    f" hold {counted(kept, 'cell')}{weight}"
                )
            elif each and not limit.is_upper and not limit.is_met(most):
                entry.rule_out(f"expected {limit}, but the whole site has only {most:.6g}")
            elif each and limit.is_upper and limit.is_met(most):
                entry.warn(f"even a solid block keeps {limit}: the whole site has only {most:.6g}")
