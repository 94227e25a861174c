"""The parts of which random plants are put together.

They meet at four symbols, so that crossing two plants can exchange them: `Limb(l, w)` is a branch
of reach l and width w, `Tip` ends a twig, and `Leaf(s)` and `Flower(s)` are drawn at size s.
Colour 0 is the stem, 1 to 3 are leaves, 4 is a petal and 5 a flower's heart.
"""

from collections.abc import Mapping
from typing import NamedTuple

# The least and the greatest value of each constant. Between two ints, only ints are drawn.
Ranges = Mapping[str, tuple[float, float]]


class Part(NamedTuple):
    rules: str
    ranges: Ranges


def _leaf(outline: str, least_angle: float, most_angle: float) -> Part:
    polygon = f"begin_polygon {outline} end_polygon"
    rule = f"draw Leaf(s) -> [ colour(floor(random(1, 4))) {polygon} ]"
    return Part(rule, {"leaf_angle": (least_angle, most_angle)})


def _oval(angle: str) -> str:
    """Return the outline of a pointed oval, which closes whatever its angle."""
    side = f"skip(s / 3) right({angle}) skip(s / 3)"
    return f"left({angle}) {side} right({angle}) skip(s / 3) right(180 - 2 * {angle}) {side}"


OVAL_LEAF = _leaf(_oval("leaf_angle"), 32.0, 48.0)
LANCE_LEAF = _leaf(_oval("leaf_angle"), 14.0, 22.0)
NEEDLE_LEAF = _leaf(
    "left(leaf_angle) skip(s / 2) right(2 * leaf_angle) skip(s / 2)"
    " right(180 - 2 * leaf_angle) skip(s / 2)",
    8.0,
    12.0,
)
LOBED_LEAF = _leaf(
    "vertex left(leaf_angle) { [ glide(s * 0.75) vertex ] right(leaf_angle / 2)"
    " [ glide(s * 0.52) vertex ] right(leaf_angle / 2) }(2) [ glide(s * 0.75) vertex ]",
    42.0,
    56.0,
)

FLOWER = Part(
    "draw Flower(s) -> [ colour(4) { [ down(petal_tilt) begin_polygon "
    + _oval("petal_angle")
    + " end_polygon ] clockwise(360 / petals) }(petals)"
    " colour(5) set_width(s * heart) F(s * 0.14) ]",
    {
        "petals": (5, 6),
        "petal_tilt": (55.0, 75.0),
        "petal_angle": (32.0, 44.0),
        "heart": (0.2, 0.3),
    },
)

_TUFT = "{ [ down(tuft_angle) Leaf(leaf_size) ] clockwise(360 / tuft_leaves) }(tuft_leaves)"
_TUFT_RANGES: Ranges = {"tuft_angle": (40.0, 70.0), "tuft_leaves": (3, 3)}

LEAFY_TIP = Part(f"Tip -> {_TUFT}", _TUFT_RANGES)
FLOWERING_TIP = Part(
    f"""
    Tip -> {_TUFT} : 1 - bloom
    Tip -> F(flower_size) Flower(flower_size) : bloom
    """,
    {**_TUFT_RANGES, "bloom": (0.25, 0.4), "flower_size": (0.25, 0.32)},
)
ROSETTE_TIP = Part(
    "Tip -> { [ down(random(5, tuft_angle)) Leaf(leaf_size) ] clockwise(137.5) }(tuft_leaves)",
    {"tuft_angle": (85.0, 120.0), "tuft_leaves": (26, 36)},
)
HANGING_TIP = Part(
    "Tip -> colour(3) scale_width(0.7) tropism(0, -1, 0, weep) { F(strand)"
    " [ down(25) Leaf(leaf_size) ] clockwise(137.5) [ down(30) Leaf(leaf_size) ]"
    " }(floor(random(0.5, 1) * strand_nodes))",
    {"weep": (0.6, 0.85), "strand": (0.3, 0.36), "strand_nodes": (10, 12)},
)

_TWIG = (
    "Limb(l, w) : l < twig -> set_width(w) F(l * 0.25) [ down(60) Leaf(leaf_size) ]"
    " [ up(60) Leaf(leaf_size) ] F(l * 0.25) Tip"
)

# Sympodial: each shoot ends in a fork, whose stronger side takes the lead.
FORKING_LIMB = Part(
    f"""
    {_TWIG}
    Limb(l, w) -> set_width(w) wiggle(crook) F(l * internode) clockwise(divergence) \
[ down(lead_angle) Limb(l * lead_ratio, w * lead_taper) ] \
[ up(branch_angle) Limb(l * side_ratio, w * side_taper) ]
    """,
    {
        "twig": (1.0, 1.1),
        "crook": (4.0, 10.0),
        "internode": (0.22, 0.26),
        "divergence": (80.0, 140.0),
        "lead_angle": (14.0, 26.0),
        "branch_angle": (34.0, 52.0),
        "lead_ratio": (0.79, 0.82),
        "side_ratio": (0.66, 0.72),
        "lead_taper": (0.74, 0.78),
        "side_taper": (0.58, 0.64),
    },
)

# Dichotomous: each shoot splits into two equal ones, and only their ends have leaves.
SPLITTING_LIMB = Part(
    """
    Limb(l, w) : l < twig -> set_width(w) F(l * internode) Tip
    Limb(l, w) -> set_width(w) wiggle(crook) F(l * internode) clockwise(divergence) \
[ down(branch_angle) Limb(l * lead_ratio, w * lead_taper) ] \
[ up(branch_angle) Limb(l * lead_ratio * random(0.85, 1), w * lead_taper) ]
    """,
    {
        "twig": (1.6, 2.1),
        "crook": (4.0, 9.0),
        "internode": (0.26, 0.32),
        "divergence": (80.0, 100.0),
        "branch_angle": (24.0, 34.0),
        "lead_ratio": (0.78, 0.82),
        "lead_taper": (0.7, 0.76),
    },
)

# Monopodial: the shoot goes on, with a pair of side shoots at each node, all in one plane.
SPRAY_LIMB = Part(
    """
    Limb(l, w) : l < twig -> set_width(w) F(l * 0.4) \
[ left(40) down(25) Leaf(leaf_size) ] [ right(40) down(25) Leaf(leaf_size) ] Leaf(leaf_size)
    Limb(l, w) -> set_width(w) wiggle(crook) F(l * internode) up(lift) \
[ left(branch_angle) down(hang) Limb(l * side_ratio, w * side_taper) ] \
[ right(branch_angle) down(hang) Limb(l * side_ratio, w * side_taper) ] \
Limb(l * lead_ratio, w * lead_taper)
    """,
    {
        "twig": (0.75, 0.85),
        "crook": (2.0, 5.0),
        "internode": (0.26, 0.3),
        "lift": (3.0, 8.0),
        "hang": (8.0, 25.0),
        "branch_angle": (42.0, 56.0),
        "lead_ratio": (0.7, 0.73),
        "side_ratio": (0.36, 0.41),
        "lead_taper": (0.72, 0.78),
        "side_taper": (0.5, 0.6),
    },
)

_FROND = """
    Limb(l, w) -> set_width(w) F(l * stalk) Frond(l, w, 0)
    Frond(l, w, t) : t < 1 -> set_width(w * (1.15 - t)) F(l / pinnae) down(arch / pinnae) \
[ left(pinna_angle) down(hang) {pinna} ] [ right(pinna_angle) down(hang) {pinna} ] \
Frond(l, w, t + 1 / pinnae)
"""
_PINNA_LENGTH = "l * breadth * sin(35 + 140 * t)"

FEATHER_LIMB = Part(
    _FROND.format(pinna=f"Leaf({_PINNA_LENGTH})"),
    {
        "stalk": (0.1, 0.18),
        "pinnae": (18, 22),
        "arch": (55.0, 85.0),
        "pinna_angle": (48.0, 64.0),
        "hang": (15.0, 40.0),
        "breadth": (0.26, 0.33),
    },
)
FERN_LIMB = Part(
    _FROND.format(pinna=f"Pinna({_PINNA_LENGTH}, w * 0.3)")
    + """
    Pinna(l, w) : l < pinnule -> Leaf(l * 1.2)
    Pinna(l, w) -> set_width(w) F(l * 0.24) \
[ left(58) Leaf(l * 0.3) ] [ right(58) Leaf(l * 0.3) ] down(4) Pinna(l * 0.76, w * 0.9)
    """,
    {
        "stalk": (0.14, 0.22),
        "pinnae": (14, 17),
        "arch": (55.0, 80.0),
        "pinna_angle": (66.0, 80.0),
        "hang": (4.0, 16.0),
        "breadth": (0.2, 0.25),
        "pinnule": (0.34, 0.4),
    },
)

_LEAFY_STEM = """
    Limb(l, w) -> set_width(w) { wiggle(crook) F(l * 0.6 / nodes) clockwise(divergence) \
[ down(leaf_tilt) Leaf(leaf_size * random(0.7, 1)) ] scale_width(0.94) }(nodes) \
Head(l * 0.4, w * 0.7)
"""
_STEM_RANGES: Ranges = {
    "crook": (3.0, 6.0),
    "nodes": (5, 7),
    "divergence": (130.0, 145.0),
    "leaf_tilt": (45.0, 70.0),
}

# Three ways to carry flowers: singly on forking stalks, along a spike, and in an umbel of umbels.
CYME_LIMB = Part(
    _LEAFY_STEM
    + """
    Head(l, w) : l < stalk_length -> set_width(w) F(l * 0.6) wiggle(25) F(l * 0.3) \
Flower(flower_size)
    Head(l, w) -> set_width(w) F(l * 0.2) [ down(leaf_tilt) Leaf(leaf_size * 0.6) ] \
clockwise(divergence) [ down(branch_angle) Head(l * 0.6, w * 0.75) ] up(10) Head(l * 0.85, w * 0.85)
    """,
    {
        **_STEM_RANGES,
        "stalk_length": (1.5, 1.9),
        "branch_angle": (30.0, 45.0),
        "flower_size": (0.55, 0.75),
    },
)
SPIKE_LIMB = Part(
    _LEAFY_STEM
    + """
    Head(l, w) -> set_width(w) F(l * 0.1) Spike(l, 1)
    Spike(l, t) : t > 0.3 -> { F(l * t / 22) clockwise(divergence) \
[ down(floret_angle) F(flower_size * t * 0.7) Flower(flower_size * t) ] }(4) Spike(l, t * 0.86)
    """,
    {**_STEM_RANGES, "floret_angle": (60.0, 95.0), "flower_size": (0.3, 0.4)},
)
UMBEL_LIMB = Part(
    _LEAFY_STEM
    + """
    Head(l, w) -> set_width(w) F(l * 0.6) [ Ray(l * 0.36, w * 0.5) ] \
{ [ down(ray_angle) Ray(l * 0.42, w * 0.5) ] clockwise(360 / rays) }(rays)
    Ray(l, w) -> set_width(w) F(l) { [ down(ray_angle) F(l * 0.25) Flower(flower_size) ] \
clockwise(72) }(5)
    """,
    {**_STEM_RANGES, "rays": (6, 8), "ray_angle": (32.0, 50.0), "flower_size": (0.15, 0.19)},
)
EAR_LIMB = Part(
    """
    Limb(l, w) -> set_width(w) { F(l / 8) down(nod) }(6) colour(4) scale_width(0.7) \
{ F(l / 60) down(nod / 2) clockwise(180) [ left(awn_angle) Grain ] [ right(awn_angle) Grain ] \
clockwise(180) }(grains)
    draw Grain -> clockwise(random(0, 180)) begin_polygon left(14) skip(grain_size) right(28) \
skip(grain_size) right(152) skip(grain_size) end_polygon
    """,
    {"nod": (1.5, 4.5), "awn_angle": (18.0, 36.0), "grains": (11, 16), "grain_size": (0.22, 0.34)},
)
