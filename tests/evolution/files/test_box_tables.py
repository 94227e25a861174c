import pytest

from evolution import InputError
from evolution.files.box_tables import read_box_table

BOXES = ((0, 0, 2.5, 2), (1, -1, 1250, 3))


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
        ("x0,y0,zmin,x1,y1,zmax\n0,0,0,2,2,2", "should have one column z0"),
        ("id;x0;y0;x1;y1\n1.1;0;0;2,125;2\n1.2;1;1;3;3", "could be a decimal or thousands"),
        ("0,0,2,2\n1,1,3,1", "line 2: the box is flat"),
        ("0,0,2,2\n" * 7, "line 7: this is a seventh box"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_box_table(text)
