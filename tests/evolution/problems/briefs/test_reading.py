"""Briefs as people write them are read, and each mistake is named with its line and key."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import evolution.problems.briefs
from evolution.errors import BriefError
from evolution.problems.briefs.goals import Aim, Limit
from evolution.problems.briefs.grid import MAX_CELLS
from evolution.problems.briefs.materials import MATERIALS
from evolution.problems.briefs.reading import (
    MAX_CHARACTERS,
    read_brief,
    review_brief,
    warnings_about,
)

EXAMPLES = sorted((Path(evolution.problems.briefs.__file__).parent / "examples").glob("*.toml"))

SHELF = """\
kind = "structure"
title = "Shelf"
unit = "mm"
size = [100, 40, 60]
cell = 10

[material]
young_mpa = 3500
poisson = 0.36
density_kg_m3 = 1000
strength_mpa = 50

[[support]]
box = [[0, 0, 0], [0, 40, 60]]

[[load]]
box = [[80, 0, 50], [100, 40, 60]]
force_n = [0, 0, -200]

[goal]
minimise = "compliance_j"
limits = [
  "utilisation <= 1",  # It mustn't break.
  "cells <= 100",
]
"""
WALL = "box = [[0, 0, 0], [0, 40, 60]]"
TIP = "box = [[80, 0, 50], [100, 40, 60]]"
LIMIT = "cells <= 100"
MATERIAL = SHELF[SHELF.index("[material]") : SHELF.index("[[support]]")]
STANDING = SHELF.replace(f"[[support]]\n{WALL}", "").replace(
    "cell =", "free_standing = true\ncell ="
)
TETRAHEDRON = "vertices = [[0, 0, 0], [35, 0, 0], [0, 35, 0], [0, 0, 35]]"
FACES = "[0, 2, 1], [0, 1, 3], [0, 3, 2]"


def changed(old, new, text=SHELF):
    assert text.count(old) == 1
    return text.replace(old, new)


def with_zone(role, shape, text=SHELF):
    return f"{text}[[{role}]]\n{shape}\n"


def mistakes_in(text):
    with pytest.raises(BriefError) as raised:
        read_brief(text)
    return raised.value.mistakes


def facts(text):
    return vars(read_brief(text))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_have_nothing_to_warn_of(path):
    review = review_brief(path.read_text(encoding="utf-8"))
    assert (review.mistakes, review.warnings) == ([], [])


@pytest.mark.parametrize(
    ("old", "new", "line", "key", "words"),
    [
        ("cell = 10", "cell = 10 mm", 5, "", "without its unit"),
        ("poisson = 0.36", "poisson = 0,36", 9, "", "decimals take a point"),
        ('"mm"', "mm", 3, "", "text goes in quotes"),
        ('"mm"', '"mm', 3, "", "quote is left open"),
        ("cell = 10", "cell = 10\ncell = 5", 6, "", "given twice"),
        ("cell = 10", "cell = " + "[" * 5000, 5, "", "at most 16 deep"),
        ("cell = 10", "a." * 100_000 + "b = 1", 5, "", "at most 16 deep"),
        ("cell = 10", "cell = " + "9" * 5000, None, "", "thousands of digits"),
        ("cell = 10", "cell = 0x" + "f" * 5000, 5, "cell", "a huge number"),
        ('"structure"', '"strukture"', 1, "kind", "did you mean 'structure'"),
        ('kind = "structure"', "", None, "kind", "is missing"),
        ("title", "titel", 2, "titel", "did you mean 'title'"),
        ('"mm"', '"yd"', 3, "unit", 'or "ft"; got "yd"'),
        ("cell = 10", "cell = true", 5, "cell", "got true"),
        ("cell = 10", "cell = nan", 5, "cell", "got nan"),
        ("cell = 10", "cell = 0", 5, "cell", "got 0"),
        ("cell = 10", "cell = 2026-01-01", 5, "cell", "got 2026-01-01"),
        ("= [100, 40, 60]", "= [100, -40, 60]", 4, "size", "got [100, -40, 60]"),
        ("= [100, 40, 60]", "= [100, 40]", 4, "size", "three sides"),
        ("= [100, 40, 60]", "= [104, 40, 60]", 4, "size", "100 or 110 would do"),
        ("cell = 10", "cell = 0.001", 5, "cell", "cell = 1.25 would fit"),
        ("cell = 10", 'cell = 10\nmirror = ["y", "w"]', 6, "mirror[2]", 'got "w"'),
        ("cell = 10", 'cell = 10\nfree_standing = "yes"', 6, "free_standing", "true or false"),
        ("[goal]", '[goal]\nmirror = ["y"]', 21, "goal.mirror", "belongs at the top"),
        ("0.36", "0.5", 9, "material.poisson", "to 0.499; got 0.5"),
        ("3500", "3.5e9", 8, "material.young_mpa", "MPa"),
        ("= 1000", "= 0", 10, "material.density_kg_m3", "got 0"),
        ("strength_mpa = 50", "", 7, "material.strength_mpa", "is missing"),
        (MATERIAL, 'material = "steal"\n', 7, "material", "did you mean 'steel'"),
        ("-200]", "-inf]", 18, "load[1].force_n", "got [0, 0, -inf]"),
        ("-200]", "-1,200]", 18, "load[1].force_n", "thousands no mark"),
        ("[[load]]", "[load]", 16, "load", "two brackets"),
        (f"[[load]]\n{TIP}\nforce_n = [0, 0, -200]", "", None, "load", "no load"),
        (f"[[support]]\n{WALL}", "", None, "support", "no support"),
        (WALL, "", 13, "support[1]", "got none"),
        (WALL, "box = [[2, 0, 0], [4, 40, 60]]", 13, "support[1]", "no corner"),
        (WALL, "box = [[0, 0, 0], [0, 40, 0]]", 13, "support", "on one line"),
        (TIP, "box = [[180, 0, 50], [200, 40, 60]]", 16, "load[1]", "lies outside the site"),
        (TIP, "box = [[80, 0, 50], [120, 40, 60]]", 16, "load[1]", "partly outside"),
        (TIP, "box = [[80, 0, 60], [100, 40, 60]]", 16, "load[1]", "no cell's centre"),
        (TIP, "box = [[80, 0, 50], [100, 40]]", 17, "load[1].box[2]", "got [100, 40]"),
        (TIP, 'mesh = "/etc/tip.stl"', 17, "load[1].mesh", "the mesh itself"),
        ('"compliance_j"', '"mass"', 21, "goal.minimise", "did you mean 'mass_kg'"),
        ('"compliance_j"', '["cells", "cells"]', 21, "goal.minimise[2]", "once"),
        ('"compliance_j"', str(["cells"] * 11), 20, "goal", "1 to 10 measures"),
        (LIMIT, "cels <= 100", 24, "goal.limits[2]", "did you mean 'cells'"),
        (LIMIT, "cells = 100", 24, "goal.limits[2]", "then <="),
        (LIMIT, "cells <= 1,000", 24, "goal.limits[2]", "write 1 or 1000"),
        (LIMIT, "cells <= nan", 24, "goal.limits[2]", "expected a number"),
        (LIMIT, "cells <= 1e999", 24, "goal.limits[2]", "at most 1e+15"),
        (LIMIT, "deflection_mm <= 0", 24, "goal.limits[2]", "above 0"),
        (LIMIT, "utilisation > 1", 24, "goal.limits[2]", "no design can meet both"),
        (LIMIT, "tipping_margin_mm >= 1", 24, "goal.limits[2]", "free_standing = true"),
        (LIMIT, "cells < 8", 24, "goal.limits[2]", "kept cells alone"),
        (LIMIT, "mass_kg <= 0.007", 24, "goal.limits[2]", "weigh 0.008 kg"),
        (LIMIT, "cells >= 241", 24, "goal.limits[2]", "only 240"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_mistake_is_named_once_with_its_line_and_key(old, new, line, key, words):
    (mistake,) = mistakes_in(changed(old, new))
    assert (mistake.line, mistake.key) == (line, key)
    assert words in mistake.cause


@pytest.mark.parametrize(
    ("role", "shape", "key", "words"),
    [
        ("keep", "box = [[1, 1, 1], [2, 2, 2]]", "keep[1]", "no cell's centre"),
        ("avoid", "box = [[40, 0, 0], [50, 40, 60]]", "avoid", "off from every support"),
        (
            "avoid",
            "polygon = [[0, 0], [9, 9], [9, 0], [0, 9]]\nheights = [0, 9]",
            "avoid[1].polygon",
            "cross",
        ),
        (
            "avoid",
            "polygon = [[0, 0], [5, 5], [9, 9]]\nheights = [0, 9]",
            "avoid[1].polygon",
            "cross",
        ),
        ("avoid", "polygon = [[0, 0], [9, 9], [9, 0]]", "avoid[1].heights", "is missing"),
        (
            "keep",
            f"mesh = {{ {TETRAHEDRON}, triangles = [{FACES}] }}",
            "keep[1].mesh",
            "not closed",
        ),
        (
            "keep",
            f"mesh = {{ {TETRAHEDRON}, triangles = [[1, 2, 4]] }}",
            "keep[1].mesh.triangles[1]",
            "0 to 3",
        ),
    ],
)
def test_a_zone_that_cannot_work_is_named(role, shape, key, words):
    (mistake,) = mistakes_in(with_zone(role, shape))
    assert mistake.key == key
    assert words in mistake.cause


def test_avoid_zones_may_not_cut_off_kept_cells_or_bury_a_support():
    cut = with_zone("avoid", "box = [[0, 0, 0], [10, 40, 60]]")
    assert "touches only avoided cells" in mistakes_in(cut)[0].cause
    cut = with_zone("avoid", "box = [[40, 0, 0], [50, 40, 60]]")
    (mistake,) = mistakes_in(with_zone("keep", "box = [[0, 0, 0], [10, 10, 10]]", cut))
    assert str(mistake).startswith("line 28, keep[1]: avoid zones cut it off from load[1]")
    assert read_brief(with_zone("keep", "box = [[40, 0, 0], [50, 10, 10]]", cut))


def test_under_a_mirror_the_images_of_kept_cells_count():
    mirrored = changed("cell = 10", 'cell = 10\nmirror = "x"')
    assert "hold 16 cells" in mistakes_in(changed(LIMIT, "cells <= 15", mirrored))[0].cause
    (mistake,) = mistakes_in(with_zone("avoid", "box = [[0, 0, 50], [10, 10, 60]]", mirrored))
    assert "mirrored along x, 1 of its cells" in mistake.cause


def test_every_mistake_is_reported_at_once():
    text = with_zone("load", f"{TIP}\nforce = [0, 0, 1]", changed("0.36", "3"))
    with pytest.raises(BriefError) as raised:
        read_brief(text)
    lines = str(pickle.loads(pickle.dumps(raised.value))).splitlines()
    assert [line.split(":")[0] for line in lines] == [
        "line 9, material.poisson",
        "line 26, load[2].force_n",
        "line 28, load[2].force",
    ]
    assert "did you mean 'force_n'" in lines[2]


def test_an_empty_brief_is_said_to_be_empty():
    (mistake,) = mistakes_in("# To do.\n")
    assert "is empty" in mistake.cause


def test_cases_whose_names_look_alike_are_one():
    text = changed(TIP, f'{TIP}\ncase = "café chair"')
    text = with_zone("load", f'{TIP}\ncase = "cafe\u0301\xa0chair"\nforce_n = [1, 0, 0]', text)
    assert read_brief(text).cases == ["café chair"]


def test_the_manuals_shelf_has_nothing_to_warn_of():
    manual = (Path(__file__).parents[4] / "docs/briefs.md").read_text(encoding="utf-8")
    review = review_brief(manual.split("```toml")[1].split("```")[0])
    assert (review.mistakes, review.warnings) == ([], [])


def test_counts_past_their_limits_are_refused():
    cases = "".join(f"[[load]]\ncase = {case}\n{TIP}\nforce_n = [1, 0, 0]\n" for case in range(12))
    assert "at most 12 load cases; got 13" in mistakes_in(SHELF + cases)[-1].cause
    assert "at most 200 zones" in mistakes_in(SHELF + f"[[keep]]\n{TIP}\n" * 199)[0].cause
    assert read_brief(SHELF + f"[[keep]]\n{TIP}\n" * 198)
    assert "500,000 characters" in mistakes_in(SHELF.ljust(MAX_CHARACTERS + 1))[0].cause


@pytest.mark.parametrize("size", [[12, 2, 3], [1001, 997, 13], [0.3, 0.7, 1e5], [400, 400, 460]])
def test_the_cell_that_is_said_to_fit_does(size):
    text = f'kind = "structure"\nunit = "m"\nsize = {size}\ncell = '
    (cause,) = [each.cause for each in mistakes_in(text + "0.001") if each.key == "cell"]
    cell = cause.split("cell = ")[1].removesuffix(" would fit")
    assert MAX_CELLS / 8 < review_brief(text + cell).grid.count <= MAX_CELLS


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + SHELF,
        SHELF.replace("\n", "\r\n"),
        SHELF.replace("\n", "\r"),
        f"```toml\n{SHELF}```\n",
        SHELF.replace(' "', " “").replace('"', "”"),
        SHELF.replace(' "', " „").replace('"', "“"),
        SHELF.replace(' "', " ‘").replace('"', "’"),
        SHELF.replace('"\n', "”\n").replace('",', "”,"),
        SHELF.replace("-", "−").replace(" ", "\xa0"),
        changed("minimise", "minimize").replace("utilisation", "utilization"),
        changed(LIMIT, "cells≤1e2"),
        changed(LIMIT, "cells <= 1_00"),
        changed(TIP, "box = [[100, 0, 60], [80, 40, 50]]"),
    ],
    ids=range(13),
)
def test_other_ways_to_write_a_brief_give_the_same_one(text):
    assert facts(text) == facts(SHELF)


@pytest.mark.parametrize(
    ("written", "title"),
    [
        ('"Anna’s “big” shelf – 2"', "Anna’s “big” shelf – 2"),
        ('"A “shelf”, #2"', "A “shelf”, #2"),
        ('“Anna’s “big”, 12" shelf”  # “So”', 'Anna’s “big”, 12" shelf'),
        ("‘Anna’s shelf’", "Anna’s shelf"),
        ('"""\n[[load]]\n“a” = 1"""', "[[load]]\n“a” = 1"),
    ],
)
def test_a_title_keeps_its_own_typography(written, title):
    assert read_brief(changed('"Shelf"', written)).title == title


def test_aims_keep_their_order_and_a_free_standing_design_must_not_tip():
    text = changed("minimise", 'maximise = "tipping_margin_mm"\nminimise', STANDING)
    goal = read_brief(text).goal
    assert goal.aims == (Aim("tipping_margin_mm", "higher"), Aim("compliance_j", "lower"))
    assert goal.limits[-1] == Limit("tipping_margin_mm", ">=", 0)
    own = read_brief(changed(LIMIT, "tipping_margin_mm ≥ −5", STANDING)).goal
    assert own.limits[1:] == (Limit("tipping_margin_mm", ">=", -5),)
    assert "20 at most" in mistakes_in(changed(LIMIT, "tipping_margin_mm > 21", STANDING))[0].cause


@pytest.mark.parametrize("name", MATERIALS)
def test_a_material_may_be_named(name):
    text = changed(MATERIAL, f'material = "{MATERIALS[name].label}"\n')
    assert read_brief(text).material == MATERIALS[name].material


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (changed(LIMIT, "stress_mpa < 9"), "nothing limits cells or mass"),
        (changed("utilisation <= 1", "deflection_mm <= 1"), "nothing limits utilisation"),
        (changed("compliance_j", "mass_kg").replace("utilisation <=", "cells >="), "flimsiest"),
        (changed(WALL, "box = [[-10, 0, 0], [0, 40, 60]]"), "partly outside"),
        (changed(TIP, "box = [[80, 0, 50], [101, 40, 61]]"), "partly outside"),
        (changed("3500", "3.5"), "in GPa"),
        (with_zone("load", f'{TIP}\ncase = "wind"\nforce_n = [9, 0, 0]'), "names no case"),
        (changed(LIMIT, "cells <= 100000"), "even a solid block keeps cells <= 100000"),
    ],
    ids=range(8),
)
def test_a_probable_slip_is_legal_but_warned_of(text, words):
    assert read_brief(text)
    (warning,) = warnings_about(text)
    assert words in warning.cause


@pytest.mark.parametrize("turn", [1, -1])
def test_a_polygon_holds_the_cells_whose_centres_are_in_it_or_on_its_edge(turn):
    outline = [[0, 0], [40, 0], [40, 0], [0, 40], [0, 0]][::turn]
    brief = read_brief(with_zone("keep", f"polygon = {outline}\nheights = [15, 0]"))
    i, j, k = np.indices(brief.grid.shape)
    assert (brief.keep[0].cells(brief.grid) == ((i + j <= 3) & (k <= 1))).all()


def test_a_mesh_holds_the_cells_whose_centres_are_in_it_or_on_its_surface():
    mesh = f"mesh = {{ {TETRAHEDRON}, triangles = [{FACES}, [1, 2, 3]] }}"
    brief = read_brief(with_zone("keep", mesh))
    assert (brief.keep[0].cells(brief.grid) == (np.indices(brief.grid.shape).sum(0) <= 2)).all()
