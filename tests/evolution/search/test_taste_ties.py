"""Breeding by taste does not hang on the last bits of a utility."""

from itertools import islice

import numpy as np

from evolution.files.generations import pack
from evolution.search.config import make_config
from evolution.search.interactive.breeders import breeder_for
from evolution.search.taste.breeding import TasteBreeder
from evolution.search.taste.evidence import closed_round, shown_in
from evolution.search.taste.model import Taste


def test_rounding_errors_never_choose_between_equal_forms(monkeypatch):
    config = make_config("breed-square", {"max_cells": 60})
    first = breeder_for(config, 1, 0).first()
    shown = shown_in(first, list(range(len(first))), config.problem)
    taste = Taste([closed_round(0, shown, {"Ada": [2, 5]})])

    def bred():
        generations = TasteBreeder(config, 1, 1, taste, 0.5).generations(first, {2: 1, 5: 1}, {})
        return [pack(generation) for generation in islice(generations, 4)]

    expected = bred()
    exact = taste.utilities
    random = np.random.default_rng(1)

    def inexact(*arguments):
        utilities = exact(*arguments)
        return utilities + random.normal(0, 1e-14, utilities.shape)

    monkeypatch.setattr(taste, "utilities", inexact)
    assert bred() == expected
