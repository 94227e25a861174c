import struct

import numpy as np
import pytest

from evolution import InputError
from evolution.files.designs import read_design
from evolution.problems.briefs.grid import Grid

GRID = Grid((6, 5, 4), (1, 1, 1), "mm")
CELLS = [[0, 1, 2], [5, 4, 3]]


def cells(data, name):
    return np.argwhere(read_design(data, name, GRID).content).tolist()


@pytest.mark.parametrize(
    "data",
    [
        b"x,y,z\n0,1,2\n5,4,3\n5,4,3",
        "Stool\r\n\r\nZ;name;X;Y\r\n2;a;0;1,0\r\n3;b;5;4\r\n;;;\r\n".encode("utf-16"),
        '"","x","y","z"\n0,0.0,1.0,2.0\n1,5.000,4,3e0\n'.encode("utf-8-sig"),
        b"x y z\n- - -\n0 1 2\n5 4 3\n",
    ],
)
def test_cells_are_read_as_spreadsheets_save_them(data):
    assert cells(data, "a.csv") == CELLS


def test_a_header_alone_is_a_design_with_no_cells():
    assert cells(b"x,y,z\r\n", "a.csv") == []


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"x,y,z\n0,0,0\n1,5,0", "line 3: the cell 1, 5, 0 is outside .* y counts .* 0 to 4"),
        (b"x,y,z\n-1,0,0", "line 2: .* outside the grid"),
        (b"x,y,z\n0,0.5,0", "line 2: y .* whole number"),
        (b"x,y,z\n0,0", "line 2: a number is missing"),
        (b"x,y,z\n0,0,1,0,2,0", "line 2: it has more fields"),
        (b"0,1,2\n", "expected the header x,y,z"),
    ],
)
def test_a_mistake_in_a_table_names_its_line(data, cause):
    with pytest.raises(InputError, match=cause):
        cells(data, "a.csv")


def test_a_result_gives_its_best_design():
    assert cells(b'{"best": {"voxels": [[0, 1, 2], [5, 4, 3]]}}', "a.json") == CELLS


def chunk(name, *fields, children=b""):
    def packed(field):
        if isinstance(field, dict):
            words = (word.encode() for pair in field.items() for word in pair)
            return packed(len(field)) + b"".join(packed(len(word)) + word for word in words)
        return struct.pack("<i", field) if isinstance(field, int) else field

    content = b"".join(map(packed, fields))
    return name + struct.pack("<ii", len(content), len(children)) + content + children


def vox(*models):
    """A scene as MagicaVoxel writes it, of (size, voxels, frame, attributes) for each model."""
    parts = []
    for size, voxels, *_ in models:
        parts.append(chunk(b"SIZE", *size))
        parts.append(chunk(b"XYZI", len(voxels), *(bytes([*voxel, 1]) for voxel in voxels)))
    parts.append(chunk(b"nTRN", 0, {}, 1, -1, -1, 1, {}))
    parts.append(chunk(b"nGRP", 1, {}, len(models), *range(2, 2 * len(models) + 2, 2)))
    for number, (_, _, frame, attributes) in enumerate(models):
        parts.append(chunk(b"nTRN", 2 * number + 2, attributes, 2 * number + 3, -1, 0, 1, frame))
        parts.append(chunk(b"nSHP", 2 * number + 3, {}, 1, number, {}))
    parts += [chunk(b"LAYR", 0, {"_name": "0"}, -1), chunk(b"MATL", 1, {"_rough": "0.1"})]
    return b"VOX \xc8\0\0\0" + chunk(b"MAIN", children=b"".join(parts))


def test_a_model_that_is_centred_in_its_scene_keeps_its_own_coordinates():
    assert cells(vox(((40, 40, 40), CELLS, {"_t": "0 0 20"}, {})), "a.vox") == CELLS


def test_several_models_are_moved_turned_and_hidden_as_the_scene_says():
    bar = ((4, 1, 1), [(0, 0, 0), (1, 0, 0)])
    quarter_turn = str(0b0010001)  # From x to y.
    data = vox(
        (*bar, {"_t": "3 0 0"}, {}),
        (*bar, {"_t": "3 2 1", "_r": quarter_turn}, {}),
        (*bar, {"_t": "2 3 3"}, {"_hidden": "1"}),
    )
    assert cells(data, "a.vox") == [[1, 0, 0], [2, 0, 0], [2, 0, 1], [2, 1, 1]]


def test_a_vox_file_that_is_cut_short_is_refused():
    data = vox(((6, 5, 4), CELLS, {}, {}))
    for length in range(len(data)):
        with pytest.raises(InputError):
            cells(data[:length], "a.vox")
