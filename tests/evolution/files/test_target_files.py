import pytest

from evolution import InputError
from evolution.files.target_files import target_from


@pytest.mark.parametrize(
    "text",
    [
        "1,0,0\n0,0,0\n1,1,0",
        "My shape;;\r\n1,0;0;0\r\n0;0;0\r\n1;1;0",
        "A title,,,\n,,,\n1,0,0,\n0,0,0,\n1,1,0,\n,,,",
        ",0,1,2\n0,1,0,0\n1,0,0,0\n2,1,1,0",
        "A;B;C\n1;0;0\n0;0;0\n1;1;0",
        "x,,\n,,\nX,x,",
        "#..\n...\n##.",
        "255\t0\t0\n0\t0\t0\n255\t200\t9\n\n",
        "1 0 0\n0 0 0\n1 1 0",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_ordinary_grids_give_the_same_target(text, encoding):
    assert target_from(text.encode(encoding)) == "#../.../##."


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: b"0,0\n0,0", "the target is empty"),
        (lambda: b"o,x\nx,x", "only one mark can fill a cell; got o, x"),
        (lambda: b"  #\n# # #", "rows differ in length"),
        (lambda: b"", "the target is empty"),
        (lambda: b"maybe,0\n1,1", "line 1: expected 0, 1"),
    ],
)
def test_what_shows_no_shape_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        target_from(data())
