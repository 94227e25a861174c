from pathlib import Path

import pytest

from evolution import InputError
from evolution.files.originals import originals_from
from evolution.geometry.compositions import composition_of

SAVED = Path(__file__).parents[2] / "fixtures/sheets"
BOXES = ((0, 0, 2.5, 2), (1, -1, 1250, 3))


def read_box_table(text):
    return originals_from(text.encode()).content


@pytest.mark.parametrize(
    "text",
    [
        "x0,y0,x1,y1\n0,0,2.5,2\n1,-1,1250,3",
        "0,0,2.5,2\r\n1,-1,1250,3\r\n",
        "name,x0,y0,x1,y1\n,m,m,m,m\na,0,0,2.5,2\nb,1,-1,1250,3\nTotal,1,-1,1252.5,5",
        "n,x0,y0,x1,y1\n# 1,0,0,2.5,2\n# a remark\n# 2,1,-1,1250,3",
        "0 0 2.5 2\n1  -1 1250 3",
        "Massing, second try\n\nX0;Y0;X1;Y1\n0;0;2,5;2\n;;;\n1;−1;1.250,0;3\n",
        "sep=;\nx0;y0;x1;y1\n0;0;2,5;2\n1;-1;1 250;3",
        "Name\tMax Y (m)\tMax X (m)\tMin Y (m)\tMin X (m)\nA, b\t2\t2.5\t0\t0\nB\t3\t1,250\t-1\t1",
        '"x1","y1","x2","y2"\n"0","0","2.5","2"\n"1","-1","1,250","3"',
        'x0,y0,x1,y1\n0,0,"2,5",2\n1,-1,1250,3',
        "Boxes,,,,\nhall,2.5,2,0,0\ntower,1,-1,1.25E3,3",
        "x0, y0, x1, y1,\n0, 0, 2.5, 2,\nx0, y0, x1, y1,\n1, -1, 1250, 3,",
        ",0,1,2,3\n7,0,0,2.5,2\n3,1,-1,1250,3",
        "name,1,2,3,4\nhall,0,0,2.5,2\ntower,1,-1,1250,3",
        '"","V1","V2","V3","V4"\n"1",0,0,2.5,2\n"2",1,-1,1250,3',
        '"x0" "y0" "x1" "y1"\n1 0 0 2.5 2\n2 1 -1 1250 3',
        "Column1;Column2;Column3;Column4\n0;0;2,5;2\n1;-1;1.250;3",
        ",0,1,2,3,4\n0,hall,0,0,2.5,2\n1,tower,1,-1,1250,3",
        "1,0,0,2.5,2\n2,1,-1,1250,3",
        "0,0,2.5,2,hall\n1,-1,1250,3,tower",
        "0,1,2,3\nx0,y0,x1,y1\n0,0,2.5,2\n1,-1,1250,3",
        "x0 y0 x1 y1\n0 0 2,5 2\n1 -1 1250,0 3",
        "left,bottom,right,top\n0,0,2.5,2\n1,-1,1250,3",
        "x_min_mm,x_max_mm,y_min_mm,y_max_mm\n0,2.5,0,2\n1,1250,-1,3",
        ";X von;Y von;X bis;Y bis\n;0;0;2,5;2\n;1;-1;1250;3\n;Summe;-1;1252,5;5",
    ],
)
def test_ordinary_spreadsheets_give_the_same_boxes(text):
    assert read_box_table(text) == BOXES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "there are no boxes"),
        ("x0,y0,x1,y1\n0,0,2,2", "it takes 2 to 6 boxes; got 1"),
        ("x0,y0,x1,y1\n0,0,2,2\n1,1,3,", "line 3: a number is missing"),
        ("x0,y0,x1,y1\n0,0,2,2\n1,1,3,tall", "line 3: expected a number; got 'tall'"),
        ("x0,y0,x1,y1\n0,0,2,5,2\n1,1,3,3", "line 2: it has more fields than the header"),
        ("x0;y0;x1;y1\n0;0;1,250;2\n1;1;3;3", "'1,250' could be a decimal or thousands"),
        ("x,y,width,height\n0,0,2,2\n1,1,2,2", "the header should name x0, y0, x1, y1"),
        ("x0,y0,z0,x1,y1\n0,0,0,2,2", "should have one column z1; it has 0"),
        ("x0,y0,x1,y1\n0m,0m,2m,2m\n1,1,3,3\n2,2,4,4", "line 2: expected a number; got '0m'"),
        ("x0,y0,zmin,x1,y1\n0,0,0,2,2", "should have one column z0"),
        ("id;x0;y0;x1;y1\n1.1;0;0;2,125;2\n1.2;1;1;3;3", "could be a decimal or thousands"),
        ("0,0,2,2\n1,1,3,1", "line 2: the box is flat"),
        ("0,1,2,3\n0,0,2,2\n1,1,3,3", "line 1: .* a header that numbers the columns, or a box"),
        ("0;1;2;3;4;5\n0;0;0;2;2;2\n1;1;1;3;3;3", "write the header x0,y0,z0,x1,y1,z1"),
        ("x0\ty0\tx1\ty1\n0\t0\t1.250\t900\n1\t1\t3\t3", "write 1.25 or 1250"),
        ("x0 (mm),y0 (m),x1 (mm),y1 (m)\n0,0,2,2\n1,1,3,3", "one unit; got m and mm"),
        ("0,0,,2\n1,1,3,3\n2,2,4,4", "line 1: a box needs 4 numbers"),
        ("0,0,2,2\n" * 7, "line 7: this is a seventh box"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_box_table(text)


def test_each_axis_may_name_its_sides_in_its_own_way():
    boxes = read_box_table("x0,y0,zmin,x1,y1,zmax\n0,0,4,2,2,5\n1,1,1,3,3,3")
    assert boxes[0] == (0, 0, 4, 2, 2, 5)


@pytest.mark.parametrize(("name", "cells"), [("pandas-boxes-index", 9), ("bottom-top", 27)])
def test_saved_files_give_their_two_boxes(name, cells):
    boxes, _ = originals_from((SAVED / f"{name}.csv").read_bytes())
    assert len(boxes) == 2 and len(composition_of(boxes)) == cells


@pytest.mark.parametrize(
    ("name", "cause"),
    [("pandas-boxes", "line 1: 0, 1, 2, 3 could be"), ("thousands", "'2.000' .* write 2 or 2000")],
)
def test_saved_files_with_two_readings_name_both(name, cause):
    with pytest.raises(InputError, match=cause):
        originals_from((SAVED / f"{name}.csv").read_bytes())


@pytest.mark.parametrize(
    ("text", "x1"),
    [
        ("x0;y0;x1;y1\n0.000;0.000;2.000;2.000\n1.000;1.000;3.000;3.000", 2),
        ("x0,y0,x1,y1\n0,0,2.000,2\n1,1,500,3", 2),
        ("0 0 1.125 2\n1 1 3 3", 1.125),
        ("x0;y0;x1;y1\n0;0;2.000;2\n1;1;1.000.000;3", 2000),
        ("0,1,2,3\n0,0,5,5", 2),
    ],
)
def test_the_rest_of_a_file_can_settle_a_doubt(text, x1):
    assert read_box_table(text)[0][2] == x1


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        ("name,x0,y0,x1,y1\na,0,0,2,2\nb,1,1,3,3", []),
        ("id,x0,y0,x1,y1,height\n1,0,0,2,2,9 m\n2,1,1,3,3,", ["columns 'id', 'height' are left"]),
        ("x0;y0;x1;y1\n0;0;2;2;7\n1;1;3;3", ["column E are left out"]),
        ("x0,y0,x1,y1,floor,roof\n0,0,2,2,0,1\n1,1,3,3,0,2", ["floor and roof are read as z0"]),
    ],
)
def test_numbers_that_are_left_out_and_names_that_are_interpreted_get_a_note(text, notes):
    given = originals_from(text.encode()).notes
    assert all(part in note for part, note in zip(notes, given, strict=True))
