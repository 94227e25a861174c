import pytest

from evolution import SettingsError
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.search.growing import design_in
from evolution.search.progress import Progress
from evolution.search.studies import READY_MADE, Study, Trial, finding_of


def trial(bests, has_ended=True):
    progress = Progress(
        generation=len(bests) - 1, designs=10, best_fitness=max(bests, default=None)
    )
    return Trial(progress, dict(enumerate(bests)), has_ended)


def test_curves_are_quartiles_and_a_run_that_ends_early_keeps_its_last_value():
    finding = finding_of([trial([0, 1]), trial([0, 2, 4, 6]), trial([0, 3, 9, 11])], stride=2)
    assert finding.curve == {0: (0, 0, 0), 2: (2.5, 4, 6.5), 3: (3.5, 6, 8.5)}
    assert finding.best == (3.5, 6, 8.5)


def test_a_curve_goes_only_as_far_as_the_slowest_run():
    assert list(finding_of([trial([0, 1], False), trial([0, 2, 4])], stride=1).curve) == [0, 1]
    assert finding_of([trial([], False), trial([0, 2, 4])], stride=1).curve == {}


def test_progress_counts_lengths_rewrites_and_how_often_operators_beat_the_parent():
    config = make_config("beam", {"population": 20})
    evolver = Evolver(config, seed=1)
    first, second = evolver.step(), evolver.step()
    designs = [
        design_in(each, index, config.problem) for each in (first, second) for index in range(20)
    ]
    assert evolver.progress.total_length == sum(design.commands for design in designs)
    assert evolver.progress.total_rewrites == sum(design.rewrites for design in designs)
    tally = {}
    for index, (parent, _) in enumerate(second.parents):
        counts = tally.setdefault(second.operator_names[second.operators[index]], [0, 0])
        counts[0] += 1
        counts[1] += second.fitness[index] > first.fitness[parent]
    del tally["copy"]
    assert evolver.progress.operator_tally == tally
    assert any(better for _, better in tally.values())


@pytest.mark.parametrize("study", READY_MADE.values(), ids=READY_MADE)
def test_ready_made_studies_use_the_papers_plain_search(study):
    assert study.preset.endswith("-paper")
    for config, value in zip(study.configs(), study.values, strict=True):
        assert (config.settings.search, getattr(config.settings, study.setting)) == (
            "genetic",
            value,
        )


@pytest.mark.parametrize(
    ("preset", "setting", "values", "cause"),
    [
        ("table", "elites", [1, "1"], "1 is there twice"),
        ("table", "elites", [], "1 to 8 values"),
        ("table", "elite", [1], "did you mean 'elites'"),
        ("table", "elites", [1, -1], "elites: should be greater"),
        ("breed", "rewrites", [1, 2], "runs by itself"),
    ],
)
def test_a_study_that_cannot_work_is_refused_before_it_starts(preset, setting, values, cause):
    with pytest.raises(SettingsError, match=cause):
        Study("", preset, setting, values).configs()
