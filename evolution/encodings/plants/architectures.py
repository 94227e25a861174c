"""Plant architectures: how limbs are set on a trunk or the ground, and which parts they have."""

from typing import NamedTuple

from evolution.encodings.plants import parts
from evolution.encodings.plants.parts import Part, Ranges

_BARKS = ("6b4a2f", "7a5a3a", "5a4636", "80664d")
_STEMS = ("5d8a3a", "4f7d3c", "6f9440")
_GREENS = ("4c9a3f", "5fa83c", "3f8f4a", "79ad3a")
_AUTUMN = ("d9822b", "c8452c", "e0b030")
_DARK_GREENS = ("2f6f48", "35785f", "3c7a3a", "4a8578")
_PETALS = ("e0457b", "f2b632", "8e5bd0", "e8603c", "4f7fe0", "d23c3c", "f08fb5")


class Architecture(NamedTuple):
    start: str
    body: Part  # Its ranges replace those of its other parts.
    organs: tuple[tuple[Part, ...], ...]  # One of each group is drawn.
    rewrites: int
    stems: tuple[str, ...] = _BARKS
    leaves: tuple[str, ...] = _GREENS
    petals: tuple[str, ...] = _PETALS


_BROAD_LEAVES = (parts.OVAL_LEAF, parts.OVAL_LEAF, parts.LOBED_LEAF)
_TREE_START = "tropism(0, 1, 0, rise) Trunk(height, girth)"

_CROWN = """
    Trunk(h, w) -> set_width(w * 1.3) F(h * bole * 0.15) set_width(w) wiggle(4) F(h * bole * 0.85) \
[ wiggle(10) Limb(h * 0.7, w * 0.7) ] \
{ [ down(spread * random(0.8, 1.2)) Limb(h * 0.62, w * 0.6) ] clockwise(360 / limbs) }(limbs)
"""
_CROWN_RANGES: Ranges = {
    "height": (7.6, 8.4),
    "girth": (0.4, 0.55),
    "bole": (0.24, 0.34),
    "limbs": (3, 4),
    "spread": (38.0, 58.0),
    "rise": (0.02, 0.1),
    "leaf_size": (0.38, 0.46),
}

_SPIRE = """
    Trunk(h, w) -> set_width(w * 1.3) F(h * 0.04) set_width(w) F(h * bole) Leader(h, w, 1)
    Leader(h, w, t) : t < 0.12 -> Limb(h * 0.09, w * 0.12)
    Leader(h, w, t) -> set_width(w * t) F(h * 0.75 / tiers) clockwise(whorl_turn) \
{ [ down(spread * (0.6 + 0.4 * t)) Limb(h * reach * OUTLINE, w * (0.08 + 0.22 * t)) ] \
clockwise(360 / limbs) }(limbs) Leader(h, w, t - 1 / tiers)
"""

_CLUMP = """
    Clump -> { [ down(spread * sqrt(random(0.02, 1))) Limb(height * random(0.65, 1), girth) ] \
clockwise(137.5) }(limbs)
"""
_ROSETTE = """
    Rosette -> { [ down(random(40, 75)) F(leaf_size * 0.4) down(10) Leaf(leaf_size * 1.5) ] \
clockwise(137.5) }(ground_leaves)
"""
_FOOT = "set_width(girth * 2) F(girth)"
_HERB_RANGES: Ranges = {
    "height": (6.0, 7.0),
    "girth": (0.09, 0.12),
    "spread": (22.0, 34.0),
    "rise": (0.02, 0.06),
    "leaf_size": (1.0, 1.3),
    "ground_leaves": (8, 13),
}


def _herb(limb: Part, ranges: Ranges) -> Architecture:
    return Architecture(
        f"{_FOOT} [ Rosette ] tropism(0, 1, 0, rise) Clump",
        Part(_CLUMP + _ROSETTE, {**_HERB_RANGES, **ranges}),
        ((limb,), (parts.FLOWER,), (parts.OVAL_LEAF, parts.LANCE_LEAF, parts.LOBED_LEAF)),
        rewrites=14,
        stems=_STEMS,
    )


TREES = {
    "oak": Architecture(
        _TREE_START,
        Part(_CROWN, _CROWN_RANGES),
        ((parts.FORKING_LIMB,), (parts.LEAFY_TIP,), _BROAD_LEAVES),
        rewrites=14,
        leaves=(*_GREENS, *_AUTUMN[:2]),
    ),
    "poplar": Architecture(
        _TREE_START,
        Part(
            _SPIRE.replace("OUTLINE", "sin(20 + 115 * t)"),
            {
                "height": (9.0, 10.0),
                "girth": (0.3, 0.38),
                "bole": (0.12, 0.2),
                "tiers": (12, 15),
                "limbs": (2, 3),
                "whorl_turn": (75.0, 100.0),
                "spread": (42.0, 68.0),
                "reach": (0.24, 0.3),
                "rise": (0.08, 0.2),
                "twig": (0.95, 1.05),
                "leaf_size": (0.34, 0.42),
            },
        ),
        ((parts.FORKING_LIMB,), (parts.LEAFY_TIP,), _BROAD_LEAVES),
        rewrites=20,
        stems=(*_BARKS, "b9b2a3"),
        leaves=(*_GREENS, *_AUTUMN),
    ),
    "spruce": Architecture(
        _TREE_START,
        Part(
            _SPIRE.replace("OUTLINE", "t"),
            {
                "height": (9.0, 10.0),
                "girth": (0.3, 0.38),
                "bole": (0.06, 0.12),
                "tiers": (12, 15),
                "limbs": (5, 6),
                "whorl_turn": (25.0, 40.0),
                "spread": (88.0, 108.0),
                "reach": (0.27, 0.33),
                "rise": (0.01, 0.03),
                "leaf_size": (0.5, 0.58),
            },
        ),
        ((parts.SPRAY_LIMB,), (parts.LANCE_LEAF,)),
        rewrites=18,
        leaves=_DARK_GREENS,
    ),
    "stone pine": Architecture(
        _TREE_START,
        Part(
            _CROWN.replace("h * 0.7,", "h * 0.36,").replace("h * 0.62,", "h * 0.55,"),
            {
                **_CROWN_RANGES,
                "girth": (0.34, 0.42),
                "bole": (0.48, 0.6),
                "limbs": (5, 6),
                "spread": (60.0, 70.0),
                "rise": (0.08, 0.13),
                "lead_angle": (8.0, 14.0),
                "branch_angle": (26.0, 36.0),
                "twig": (1.1, 1.2),
                "tuft_leaves": (7, 9),
                "tuft_angle": (70.0, 95.0),
                "leaf_size": (0.44, 0.52),
            },
        ),
        ((parts.FORKING_LIMB,), (parts.ROSETTE_TIP,), (parts.NEEDLE_LEAF,)),
        rewrites=13,
        leaves=_DARK_GREENS,
    ),
}

ARCHITECTURES = {
    **TREES,
    "cherry": Architecture(
        _TREE_START,
        Part(
            _CROWN,
            {
                **_CROWN_RANGES,
                "bole": (0.18, 0.24),
                "spread": (50.0, 64.0),
                "rise": (0.01, 0.04),
                "crook": (10.0, 16.0),
                "twig": (1.05, 1.15),
                "leaf_size": (0.22, 0.28),
                "bloom": (0.85, 0.95),
                "flower_size": (0.33, 0.39),
            },
        ),
        ((parts.FORKING_LIMB,), (parts.FLOWERING_TIP,), (parts.FLOWER,), (parts.OVAL_LEAF,)),
        rewrites=13,
        stems=("4a352c", "5a4036"),
        petals=("f29bbb", "ee7fa8", "b48be0", "f3c53d"),
    ),
    "willow": Architecture(
        _TREE_START,
        Part(
            _CROWN,
            {
                **_CROWN_RANGES,
                "bole": (0.38, 0.44),
                "spread": (34.0, 46.0),
                "rise": (0.01, 0.03),
                "twig": (1.6, 1.75),
                "leaf_size": (0.48, 0.56),
            },
        ),
        ((parts.FORKING_LIMB,), (parts.HANGING_TIP,), (parts.LANCE_LEAF,)),
        rewrites=11,
        leaves=("8db544", "79ad3a", "a3b84a"),
    ),
    "dragon tree": Architecture(
        "tropism(0, 1, 0, rise) set_width(girth * 1.3) F(0.3) set_width(girth) F(bole * height)"
        " Limb(height * 0.6, girth * 0.9)",
        Part(
            "",
            {
                "height": (7.0, 8.0),
                "girth": (0.5, 0.7),
                "bole": (0.06, 0.16),
                "rise": (0.03, 0.15),
                "leaf_size": (0.9, 1.2),
            },
        ),
        ((parts.SPLITTING_LIMB,), (parts.ROSETTE_TIP,), (parts.NEEDLE_LEAF,)),
        rewrites=9,
        stems=("8c7b66", "80664d"),
        leaves=(*_DARK_GREENS, *_GREENS),
    ),
    "palm": Architecture(
        "down(lean) tropism(0, 1, 0, rise) Trunk(height, girth)",
        Part(
            """
            Trunk(h, w) -> set_width(w) { F(h / 14) scale_width(0.96) }(14) colour(1) \
tropism(0, -1, 0, 0.01) Crown(h * reach, 1)
            Crown(l, t) : t > 0 -> { [ down(spread * (0.1 + 0.9 * t) * random(0.85, 1.1)) \
Limb(l, 0.08) ] clockwise(137.5) }(limbs) Crown(l, t - 0.25)
            """,
            {
                "height": (5.5, 8.0),
                "girth": (0.45, 0.65),
                "lean": (3.0, 24.0),
                "rise": (0.05, 0.1),
                "reach": (0.42, 0.52),
                "limbs": (4, 5),
                "spread": (80.0, 100.0),
            },
        ),
        ((parts.FEATHER_LIMB,), (parts.NEEDLE_LEAF,)),
        rewrites=29,
        stems=("8c7355", "80664d"),
    ),
    "bush": Architecture(
        f"{_FOOT} tropism(0, 1, 0, rise) Clump",
        Part(
            _CLUMP,
            {
                "height": (4.2, 4.8),
                "girth": (0.11, 0.15),
                "limbs": (8, 11),
                "spread": (52.0, 64.0),
                "rise": (0.1, 0.16),
                "twig": (1.1, 1.25),
                "leaf_size": (0.36, 0.44),
            },
        ),
        ((parts.FORKING_LIMB,), (parts.FLOWERING_TIP,), (parts.FLOWER,), _BROAD_LEAVES),
        rewrites=11,
        leaves=(*_GREENS, *_DARK_GREENS[:3]),
    ),
    "fern": Architecture(
        f"{_FOOT} Clump",
        Part(
            _CLUMP.replace("0.02", "0.15"),
            {"height": (5.0, 6.0), "girth": (0.06, 0.08), "limbs": (8, 11), "spread": (22.0, 34.0)},
        ),
        ((parts.FERN_LIMB,), (parts.OVAL_LEAF,)),
        rewrites=24,
        stems=_STEMS,
    ),
    "daisy": _herb(
        parts.CYME_LIMB,
        {"limbs": (4, 6), "petals": (8, 14), "petal_angle": (16.0, 26.0), "heart": (0.35, 0.5)},
    ),
    "foxglove": _herb(parts.SPIKE_LIMB, {"limbs": (3, 6), "petal_tilt": (30.0, 60.0)}),
    "umbellifer": _herb(parts.UMBEL_LIMB, {"limbs": (4, 6), "spread": (28.0, 40.0)}),
    "grass": Architecture(
        f"{_FOOT} [ Tussock ] Clump",
        Part(
            _CLUMP
            + """
            Tussock -> { [ colour(floor(random(1, 4))) down(random(3, blade_spread)) \
Blade(height * random(0.07, 0.115), random(0.4, 1) * arch) ] clockwise(137.5) }(blades)
            Blade(l, a) -> set_width(girth * 1.7) { F(l) down(a / 8) scale_width(0.86) }(8)
            """,
            {
                "height": (6.0, 7.0),
                "girth": (0.05, 0.065),
                "limbs": (9, 15),
                "spread": (12.0, 22.0),
                "blades": (55, 85),
                "blade_spread": (26.0, 40.0),
                "arch": (80.0, 130.0),
            },
        ),
        ((parts.EAR_LIMB,),),
        rewrites=3,
        stems=("9aa64a", "7f9c45"),
        petals=("d9b25f", "c99a6b", "b5708a"),
    ),
}
