import numpy as np
from scipy import ndimage

from evolution.problems.grid.targets import NAMED


def test_it_is_one_piece_that_spans_the_grid_and_is_unlike_its_own_mirror_images():
    target = NAMED["irregular"]
    assert target.shape == (30, 30)
    assert ndimage.label(target)[1] == 1
    assert target.any(axis=0).all() and target.any(axis=1).all()
    turned = [np.rot90(each, turns) for each in (target, target.T) for turns in range(4)]
    assert max((target & image).sum() / (target | image).sum() for image in turned[1:]) < 0.5
