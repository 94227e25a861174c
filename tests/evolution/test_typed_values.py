import pytest

from evolution import InputError, SettingsError, grow
from evolution.encodings.bits.settings import read_boxes
from evolution.files.exports.piece import Options
from evolution.numerals import split_values
from evolution.problems.registry import find_preset
from evolution.search.config import make_config, stored_config
from evolution.settings import check_settings


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        *(("generations", text, 1000) for text in ("1e3", "1E+03", "1 000", "1'000", "1_000")),
        *(
            ("generations", text, 10**6)
            for text in ("1.000.000", "1,000,000", "1\u202f000\u202f000")
        ),
        ("generations", "20.0", 20),
        ("plateau", "2.5e1", 25),
        ("islands", "2.000", 2),
        ("mutation_rate", "1.000", 1),
        ("mutation_rate", "0,125", 0.125),
        ("time_limit_s", "3.175", 3.175),
        ("target_fitness", "−1.250,5", -1250.5),
    ],
)
def test_a_number_is_read_as_it_was_meant(name, text, value):
    assert getattr(make_config("table", {name: text}).settings, name) == value


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("generations", "1.000", "write 1 or 1000"),
        ("generations", "1,000", "write 1 or 1000"),
        ("plateau", "10.000", "write 10 or 10000"),
        ("time_limit_s", "2.000", "write 2 or 2000"),
        ("target_fitness", "1,250", "write 1.25 or 1250"),
        ("generations", "1e-3", "should be a whole number"),
        ("generations", "1e999999999", "should be a whole number"),
        ("axes", "surface:0..1.000, height", "write 1 or 1000"),
        ("axes", "surface:0..2,5, height", "write numbers without them"),
    ],
)
def test_a_number_in_doubt_is_refused_with_its_readings(name, text, cause):
    with pytest.raises(SettingsError, match=f"{name}: .*{cause}"):
        make_config("table", {name: text})


def test_a_files_options_are_read_alike():
    assert check_settings(Options, {"cell_size": "2,5", "depth": "1e3"}).cell_size == 2.5
    with pytest.raises(SettingsError, match="write 6 or 6000"):
        check_settings(Options, {"depth": "6.000"})


def test_elites_shrink_with_a_population_in_any_spelling():
    typed, plain = (make_config("beam", {"population": each}) for each in ("0.5e1", 5))
    assert typed.settings == plain.settings


@pytest.mark.parametrize(
    ("text", "box"),
    [
        ("0 0 2,5 2", (0, 0, 2.5, 2)),
        ("0,5 0,5 2,5 2,5", (0.5, 0.5, 2.5, 2.5)),
        ("0,0 2,5", (0, 0, 2, 5)),
        ("0, 0, 2, 5", (0, 0, 2, 5)),
        ("0,0,2,5", (0, 0, 2, 5)),
        ("0.000 0.000 2.000 2.000", (0, 0, 2, 2)),
        ("−1 0 1e3 1.125", (-1, 0, 1000, 1.125)),
    ],
)
def test_a_box_with_one_reading(text, box):
    assert read_boxes(f"{text}; 1 1 3 3")[0] == box


@pytest.mark.parametrize(
    ("text", "cause", "stored_as"),
    [
        ("0 0 2,5 2,5", "write 0 0 2.5 2.5 or 0 0 2 5 2 5", (0, 0, 2, 5, 2, 5)),
        ("1 1 5 2 000 3", "'2 000' could be one number or two", (1, 0, 3, 2, 1, 5)),
        ("0 0 0 2.000 2 2", "write 2 or 2000", (0, 0, 0, 2, 2, 2)),
    ],
)
def test_a_box_with_two_readings_is_refused_unless_a_run_was_stored_with_it(text, cause, stored_as):
    boxes = f"{text}; 0 0 0 9 9 9"
    bits = "1" * len(make_config("subshapes", _plainly(stored_as)).encoding.composition)
    genome = f"box {text} # the hall\nbox 0 0 0 9 9 9\nbits {bits}"
    with pytest.raises(InputError, match=cause):
        grow(genome)
    for typed in ({"boxes": boxes}, {"start_rules": genome}):
        with pytest.raises(SettingsError, match=cause):
            make_config("subshapes", typed)
        config = stored_config(*find_preset("subshapes"), typed | {"threshold": 0})
        assert config.encoding.composition.originals[0] == stored_as


def _plainly(box):
    return {"boxes": " ".join(map(str, box)) + "; 0 0 0 9 9 9", "threshold": 0}


def test_a_stored_range_keeps_its_meaning():
    config = stored_config(*find_preset("table"), {"axes": "surface:0..1.000, height"})
    assert config.axes[0].ends == (0, 1)


def test_a_list_of_values():
    assert split_values("0,1") == split_values("0, 1") == ["0", "1"]
    assert split_values("0,1; 0,5") == ["0,1", "0,5"]
    assert split_values("0 0 2 2; 1 1 3 3,two-cubes") == ["0 0 2 2; 1 1 3 3", "two-cubes"]
    for text in ("500,1,000", "1,5, 2,5"):
        with pytest.raises(InputError, match="two values or belong to one number"):
            split_values(text)
