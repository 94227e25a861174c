from pathlib import Path

import pytest

from evolution import InputError
from evolution.files.target_files import target_from

SAVED = Path(__file__).parents[2] / "fixtures/sheets"
SHAPE = "###./#.../##../#..."  # Unlike itself when turned or mirrored.


def grid(filled="1", empty="0", top=None, left=None, right=None, between=";"):
    rows = [[filled if mark == "#" else empty for mark in row] for row in SHAPE.split("/")]
    if left:
        rows = [[label, *row] for label, row in zip(left.split("|"), rows, strict=True)]
    if right:
        rows = [[*row, label] for label, row in zip(right.split("|"), rows, strict=True)]
    return "\n".join(map(between.join, [top.split("|"), *rows] if top else rows))


@pytest.mark.parametrize(
    "name", ["rows-descending.csv", "rows-mm.csv", "wahr.csv", "letter.xlsx", "letter.ods"]
)
def test_saved_files_give_the_letter_i(name):
    assert target_from((SAVED / name).read_bytes()) == "#####/..#../..#../..#../#####"


@pytest.mark.parametrize(
    "text",
    [
        grid(left="4|3|2|1"),
        grid(left="3|1|0|2"),
        grid(right="30|20|10|0"),
        grid(top="0|1|2|3"),
        grid(top="y\\x|0,5|1,5|2,5|3,5", left="1,5|0,5|-0,5|-1,5"),
        grid(top="|0 mm|5 mm|10 mm|15 mm", left="15 mm|10 mm|5 mm|0 mm"),
        grid(top="0|0|100|250|900", left="0|100|250|900"),
        grid("x", "", top="|A|B|C|D", left="d|c|b|a"),
        grid("x", "", top="mm|0|5|10|15", left="top|upper|lower|base"),
        grid(top='"V1"|"V2"|"V3"|"V4"', left='"1"|"2"|"3"|"4"', between=" "),
        grid(top="a|b|c|d", left="1|2|3|4", between="\t"),
        grid(left="4|3|2|1") + "\n;10;20;30;40",
        grid("0,9", "0,1", between=" "),
        "Section 2;;;\n\nScale;100;;\n;;;\n" + grid(),
        ";;;;\n;" + grid().replace("\n", "\n;"),
        grid("VRAI", "FAUX"),
        grid("VERDADERO", "FALSO"),
        grid("ИСТИНА", "ЛОЖЬ"),
        grid("DOĞRU", "YANLIŞ"),
        grid("PRAWDA", "FAŁSZ", top="|1|2|3|4", left="4|3|2|1"),
    ],
)
def test_titles_labels_and_truth_words_leave_the_shape_as_it_is(text):
    assert target_from(text.encode()) == SHAPE


def test_shades_along_an_edge_are_no_labels():
    assert target_from(b"200,150,100\n150,90,10\n100,20,0") == "##./#../..."
    assert target_from(b"176,123,181\n222,123,42") == "###/##."


def test_what_is_taken_for_labels_gets_a_note():
    notes = []
    target_from(grid(top="|1|2|3|4", left="4|3|2|1").encode(), on_note=notes.append)
    assert notes == [
        "line 1 is taken for the columns' labels",
        "the first column is taken for the rows' labels",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,0\n" * 201, "2 to 200 cells a side; got 2 × 201"),
        ("1," * 999 + "1\n0,0", "2 to 200 cells a side; got 1,000 × 2"),
        ("1e999,0\n0,1", "too large"),
    ],
)
def test_a_grid_that_is_too_large_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        target_from(text.encode())
