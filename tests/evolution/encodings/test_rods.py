from random import Random

import numpy as np
import pytest

from evolution.encodings.branching.rods import with_rod
from evolution.encodings.branching.trees import TURNS
from evolution.encodings.branching.twigs import poses_and_cells
from evolution.rules.commands import FORWARD


@pytest.mark.parametrize("lattice", ["isospatial", "cubic", "square", "hex"])
def test_a_rod_is_a_straight_run_of_new_cells_and_moves_no_other(lattice):
    random = Random(1)
    turns = TURNS[:4] if lattice in ("square", "hex") else TURNS
    tree = bytes([FORWARD, FORWARD])
    for _ in range(10):
        grown = with_rod(tree, FORWARD, turns, lattice, random)
        _, before = poses_and_cells(tree, lattice)
        poses, after = poses_and_cells(grown, lattice)
        added = [cell for cell in dict.fromkeys(poses[0].tolist()) if cell not in before]
        assert before < after
        assert 3 <= len(added) == grown.count(FORWARD) - tree.count(FORWARD) <= 21
        assert len(set(np.diff(added))) == 1
        tree = grown
