"""Drawing a plant of some architecture at random."""

from random import Random

from evolution.encodings.plants.architectures import Architecture
from evolution.encodings.plants.colours import shifted
from evolution.encodings.plants.numbers import rounded

MOST_SEED = 999_999

_HEART = "e9b824"


def _drawn(low: float, high: float, random: Random) -> float:
    if isinstance(low, int) and isinstance(high, int):
        return random.randint(low, high)
    return rounded(random.uniform(low, high))


def _palette(architecture: Architecture, random: Random) -> list[str]:
    leaf = shifted(random.choice(architecture.leaves), hue=random.uniform(-0.015, 0.015))
    return [
        random.choice(architecture.stems),
        leaf,
        shifted(leaf, hue=-0.02, lightness=0.07),
        shifted(leaf, hue=0.015, lightness=-0.06),
        random.choice(architecture.petals),
        _HEART,
    ]


def random_plant(architecture: Architecture, random: Random) -> str:
    """Return the text of a plant, with one of each group of organs and every constant drawn."""
    organs = [random.choice(group) for group in architecture.organs]
    ranges = dict(architecture.body.ranges)
    for organ in organs:
        ranges |= {name: span for name, span in organ.ranges.items() if name not in ranges}
    rules = "\n".join(part.rules for part in (architecture.body, *organs))
    lines = [
        "lattice continuous",
        f"seed {random.randint(0, MOST_SEED)}",
        f"palette {' '.join(_palette(architecture, random))}",
        *(f"define {name} = {_drawn(*span, random):g}" for name, span in ranges.items()),
        f"start {architecture.start}",
        f"rewrites {architecture.rewrites}",
        *filter(None, map(str.strip, rules.splitlines())),
    ]
    return "\n".join(lines) + "\n"
