"""Encodings: how genomes are made at random and varied. Importing one here registers it."""

from evolution.encodings.bits.encoding import BitString
from evolution.encodings.branching.encoding import Branching
from evolution.encodings.columns import Columns
from evolution.encodings.massing.encoding import MassingEncoding
from evolution.encodings.pair.encoding import Pair
from evolution.encodings.parametric.encoding import Parametric
from evolution.encodings.plan.encoding import PlanEncoding
from evolution.encodings.plants.encoding import PlantEncoding
from evolution.encodings.skeleton.encoding import SkeletonEncoding

__all__ = [
    "BitString",
    "Branching",
    "Columns",
    "MassingEncoding",
    "Pair",
    "Parametric",
    "PlanEncoding",
    "PlantEncoding",
    "SkeletonEncoding",
]
