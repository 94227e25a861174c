import math
from fractions import Fraction
from itertools import pairwise
from random import Random

import numpy as np
import pytest
import shapely
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry

from evolution import SettingsError, evolve, grow
from evolution.search.config import make_config, problem_for
from evolution.search.designs import extras_of, views_of
from tests.drawing import drawn

UNIT = {"mapping": "static", "cell_mm": 1, "width_mm": 30, "height_mm": 30, "moment_knm": 1e-6}
L_SECTION = "lattice square\nstart [ F(5) ] R F(3)"


def i_section(*flanges):
    """A web one cell thick and 30 high. Each flange is its rows' widths from the outside in."""
    rows = [*flanges, *[1] * (30 - 2 * len(flanges)), *reversed(flanges)]
    arms = [f"[ L F({(width - 1) // 2}) ] [ R F({width // 2}) ]" for width in rows]
    return f"lattice square\nstart {' F '.join(arms)}"


def mapped(rules, **settings):
    return {
        tuple(cell)
        for cell in extras_of(grow(rules, problem="beam", **settings))["mapped"]["cells"]
    }


@pytest.mark.parametrize(
    ("rules", "known"),
    [
        (drawn("##########\n" * 10), {"ixx": 833.3333, "ixy": 0, "stress": 0.006}),
        (L_SECTION, {"ixx": 30.75, "iyy": 10.75, "ixy": -10, "stress": 0.171501}),
    ],
)
def test_known_sections_with_unit_cells_and_a_unit_moment(rules, known):
    measures = grow(rules, problem="beam", **UNIT).measures
    assert {name: measures[name] for name in known} == pytest.approx(known, rel=1e-5)


def test_the_thesis_overstates_the_stress_of_a_skew_section():
    measures = grow(L_SECTION, problem="beam", **UNIT).measures
    angle = math.atan(-10 / 10.75)
    assert measures["neutral_axis"] == pytest.approx(math.degrees(angle))
    assert measures["stress_thesis"] == pytest.approx(0.171501 / math.cos(angle), rel=1e-5)


@pytest.mark.parametrize("mapping", ["static", "semi-static", "dynamic"])
def test_a_stepped_i_of_108_cells_carries_the_default_load(mapping):
    design = grow(i_section(30, 10), problem="beam", mapping=mapping)
    assert [design.measures[name] for name in ("cells", "area", "feasible")] == [106, 2650, 0]
    design = grow(i_section(30, 11), problem="beam", mapping=mapping)
    assert [design.measures[name] for name in ("cells", "area", "feasible")] == [108, 2700, 1]
    assert (design.fitness, design.notes) == (900 - 108, ())


def test_the_lightest_plain_i_has_114_cells():
    def weight(width, thickness):
        measures = grow(i_section(*[width] * thickness), problem="beam", mapping="static").measures
        return measures["cells"] if measures["feasible"] else math.inf

    assert min(weight(w, t) for w in range(14, 31) for t in (1, 2, 3)) == 114


def test_an_infeasible_design_scores_by_its_generations_mean_and_says_why():
    beam = problem_for("beam", {})
    measures = np.zeros((4, len(beam.measures)))
    measures[:, [0, 2, 3, -1]] = [
        [100, 150, 1, 1],
        [300, 90, 1, 1],
        [50, 300, 0, 1],
        [400, 9, 0, 2],
    ]
    assert beam.fitness_batch(measures).tolist() == [800, 600, 700 * 0.5, 0]
    assert beam.fitness_batch(measures[2:]).tolist() == [0.5, 0]
    [note] = grow(i_section(30), problem="beam").notes
    assert note.startswith("Not feasible: its stress of") and "past the allowed 200" in note


@pytest.mark.parametrize("moment_knm", [30, 112.5])
def test_a_history_tells_of_feasible_designs_and_not_of_penalties(moment_knm):
    history = evolve("beam", seed=2, generations=8, moment_knm=moment_knm).history
    bests = [entry["max"] for entry in history]
    assert bests == sorted(bests)
    assert all(entry["min"] >= min(entry["max"], 0) for entry in history)


@pytest.mark.parametrize("picture", ["##_##", "_#\n#_"])
def test_a_section_in_pieces_is_infeasible_and_scores_0(picture):
    design = grow(drawn(picture), problem="beam", **UNIT)
    assert (design.measures["feasible"], design.fitness) == (0, 0)
    assert design.notes == ("Not feasible: the section is in 2 pieces.",)


def random_path(random, longest):
    """Rule text, and the corners that it passes."""
    corners, heading, words = [(0, 0)], (0, 1), []
    for _ in range(random.randint(1, 12)):
        steps = random.randint(1, longest)
        corners.append((corners[-1][0] + steps * heading[0], corners[-1][1] + steps * heading[1]))
        turn = random.choice("LR")
        heading = (-heading[1], heading[0]) if turn == "L" else (heading[1], -heading[0])
        words += [f"F({steps})", turn]
    return f"lattice square\nstart {' '.join(words)}", corners


@pytest.mark.parametrize("size", [(30, 30), (12, 40)])
def test_the_semi_static_mapping_agrees_with_exact_arithmetic(size):
    random = Random(1)
    for _ in range(40):
        rules, corners = random_path(random, random.choice([2, 9, 200]))
        axes = [
            (min(each), max(each) - min(each), cells)
            for each, cells in zip(zip(*corners, strict=True), size, strict=True)
        ]
        scale = min(Fraction(cells, span) for _, span, cells in axes if span)
        ends = [
            [
                min(math.floor((at - low) * scale + (cells - span * scale) / 2), cells - 1)
                for at, (low, span, cells) in zip(corner, axes, strict=True)
            ]
            for corner in corners
        ]
        expected = {
            (x, y)
            for (x0, y0), (x1, y1) in pairwise(ends)
            for x in range(min(x0, x1), max(x0, x1) + 1)
            for y in range(min(y0, y1), max(y0, y1) + 1)
        }
        assert mapped(rules, width_mm=5 * size[0], height_mm=5 * size[1]) == expected


def test_each_mapping_has_its_own_cell_size_and_limit():
    tall = "lattice square\nstart F(59) R F(9)"
    assert grow(tall, problem="beam", mapping="dynamic").measures["area"] == 69 * 2.5**2
    assert grow(tall, problem="beam").measures["area"] == (30 + 5) * 5**2
    too_tall = grow(tall, problem="beam", mapping="static")
    assert (too_tall.fitness, too_tall.measures["stress"]) == (0, None)
    assert (
        "200 × 200" in grow(tall.replace("59", "200"), problem="beam", mapping="dynamic").notes[0]
    )
    assert mapped("lattice square\nstart") == {(15, 15)}


def test_properties_and_stresses_agree_with_sectionproperties():
    random, skews = Random(3), []
    for _ in range(8):
        rules = random_path(random, 4)[0]
        design = grow(rules, problem="beam", mapping="static")
        cells = {cell[:2] for cell in design.cells}
        outline = shapely.union_all(
            [shapely.box(5 * x, 5 * y, 5 * x + 5, 5 * y + 5) for x, y in cells]
        )
        geometry = Geometry(outline.simplify(0))
        geometry.create_mesh(mesh_sizes=0, coarse=True)
        section = Section(geometry)
        section.calculate_geometric_properties()
        [stresses] = section.calculate_stress(mxx=30e6).get_stress()
        theirs = [section.get_area(), *section.get_ic(), abs(stresses["sig_zz"]).max()]
        ours = [design.measures[name] for name in ("area", "ixx", "iyy", "ixy", "stress")]
        assert ours == pytest.approx(theirs, rel=1e-3, abs=1e-6)
        skews.append(abs(design.measures["neutral_axis"]))
    assert max(skews) > 20


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (
            {"moment_knm": 113},
            "even the solid section, 150 × 150 mm at 200 MPa, carries only 112.5 kN·m",
        ),
        ({"width_mm": 152}, "width_mm: should be a whole number of 5 mm cells, such as 150"),
        ({"cell_mm": 0.5}, "should be 2 to 200 cells of 0.5 mm"),
        ({"allowed_stress_mpa": 0}, "allowed_stress_mpa"),
    ],
)
def test_a_load_or_size_that_cannot_work_is_refused(settings, cause):
    with pytest.raises(SettingsError, match=cause):
        make_config("beam", settings)


def test_the_best_is_feasible_even_if_only_the_solid_section_is():
    tiny = {"width_mm": 10, "height_mm": 15, "moment_knm": 0.075}
    best = evolve("beam", seed=1, generations=3, **tiny).best
    assert (best.measures["cells"], best.measures["feasible"], best.fitness) == (6, 1, 0)


def test_the_stress_map_runs_from_tension_to_compression_about_the_neutral_axis():
    flat, extruded = views_of(grow(i_section(30, 11), problem="beam"))
    labels = {
        y: flat.swatches[paint].label
        for (_, y, *_), paint in zip(flat.form.cells, flat.paint, strict=True)
    }
    assert (labels[0], labels[29]) == ("200 MPa tension", "200 MPa compression")
    guides = {guide.label: guide.segments for guide in flat.guides}
    assert guides["neutral axis"][0, :, 1].tolist() == [14.5, 14.5]
    assert len(extruded.form.cells) == 108 * 45
