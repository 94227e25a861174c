"""Our finite elements beside CalculiX, whose `ccx` must be on PATH.

python -m benchmarks.calculix [agreement] [speed]
"""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

from benchmarks.measuring import measured, report, run_parts
from evolution import evolve
from evolution.arrays import BoolArray, FloatArray
from evolution.files.exports.structures import inp
from evolution.problems.briefs.base import example
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.reading import read_structure_brief
from evolution.problems.briefs.structures.assessment import analyse
from evolution.problems.briefs.structures.model import StructureBrief

PRESETS = ("bracket", "chair", "dining-table", "footbridge", "stool")
DESIGNS = 20
REPEATS = 5
FINER = (2, 2, 3)  # Each cell is cut into twelve, the nearest to ten that keeps them near cubes.


def calculix(brief: StructureBrief, solid: BoolArray) -> tuple[FloatArray, float]:
    """Return ccx's displacements for our deck, (cases, nodes, 3), and the seconds that it took."""
    environment = os.environ | {"OMP_NUM_THREADS": str(os.cpu_count())}
    with TemporaryDirectory() as folder:
        Path(folder, "design.inp").write_bytes(b"".join(inp(brief, solid)))
        started = perf_counter()
        subprocess.run(
            ["ccx", "design"], cwd=folder, env=environment, capture_output=True, check=True
        )
        seconds = perf_counter() - started
        printed = Path(folder, "design.dat").read_text()
    rows = re.findall(r"^ +\d+ +(\S+) +(\S+) +(\S+)$", printed, re.MULTILINE)
    return np.array(rows, float).reshape(len(brief.cases), -1, 3), seconds


def agreement() -> None:
    """Compare every node in every case, relative to that case's greatest displacement."""
    errors = []
    for seed in range(DESIGNS):
        preset = PRESETS[seed % len(PRESETS)]
        brief = read_structure_brief(example(preset))
        best = evolve(preset, seed=seed, population=2, generations=1).best
        solid = np.zeros(brief.grid.shape, bool)
        solid[tuple(np.array(best.voxels).T)] = True
        theirs, _ = calculix(brief, solid)
        solution = analyse(brief, solid).solution
        assert solution is not None
        gaps = np.linalg.norm(solution.displacements_mm - theirs, axis=2).max(axis=1)
        errors.append((gaps / np.linalg.norm(theirs, axis=2).max(axis=1)).max())
        print(f"{preset:<14} seed {seed:<3}{solid.sum():>6,} cells  {errors[-1]:.6%}", flush=True)
    print(f"The worst disagreement in {DESIGNS} designs is {max(errors):.6%}")


def stool(is_fine: bool) -> tuple[StructureBrief, BoolArray]:
    """Return the stool's brief, and its seat on four straight legs."""
    brief = read_structure_brief(example("stool"))
    solid = np.zeros(brief.grid.shape, bool)
    solid[3:17:13, 3:17:13] = True
    solid[3:17, 3:17, 22] = True
    if is_fine:
        solid = np.kron(solid, np.ones(FINER, bool))
        x, y, z = np.divide(brief.grid.cell, FINER).tolist()
        brief = replace(brief, grid=Grid(solid.shape, (x, y, z), brief.grid.unit))
    return brief, solid


def _peak_megabytes(statement: str) -> float:
    """Return the peak memory of a new process that runs a statement among this module's names."""
    script = f"from benchmarks.calculix import *; {statement}; print('{{}}')"
    return float(measured([sys.executable, "-c", script])["megabytes"])


def speed() -> None:
    for is_fine in (False, True):
        brief, solid = stool(is_fine)
        analyse(brief, solid)
        ours = []
        theirs = []
        for _ in range(REPEATS):
            started = perf_counter()
            analyse(brief, solid)
            ours.append(1000 * (perf_counter() - started))
            theirs.append(1000 * calculix(brief, solid)[1])
        label = f"The stool in {solid.sum():,} cells"
        report(f"{label}, ours", ours, "ms", 1)
        report(f"{label}, CalculiX", theirs, "ms", 1)
        report(f"{label}, times as fast", np.divide(theirs, ours), digits=1)
        megabytes = _peak_megabytes(f"analyse(*stool({is_fine}))")
        print(f"{label}: our whole process peaks at {megabytes:,.0f} MB")


if __name__ == "__main__":
    if not shutil.which("ccx"):
        sys.exit("This needs CalculiX's ccx on PATH; Debian has it as calculix-ccx.")
    run_parts(agreement, speed)
