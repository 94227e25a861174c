"""An edit changes one value of a brief's text, and leaves the rest as it was written."""

import tomllib

import pytest

from evolution.errors import BriefError
from evolution.problems.briefs.editing import Edit, edit_brief

TEXT = """\
# For the hall.
title = 'Shelf'
size   = [1, 2, 3]  # Measured.
colour = "red"

[[load]]
name = "books"  # Heavy.
force_n = [0, 0, -1]

[[support]]
name = "wall"

[[load]]
name = "vase"

[goal]
limits = [
  "cells <= 9",  # Cheap.
]
"""


@pytest.mark.parametrize(
    ("path", "value", "old", "new", "removed"),
    [
        (("size",), [4, 5.5, 6], "[1, 2, 3]", "[4, 5.5, 6]", []),
        (("size", 1), 7, "[1, 2, 3]", "[1, 7, 3]", []),
        (("title",), 'A "#1" 棚\n', "'Shelf'", r'"A \"#1\" 棚\n"', []),
        (("free_standing",), True, '"red"\n', '"red"\nfree_standing = true\n', []),
        (("colour",), None, 'colour = "red"\n', "", []),
        (("load", 1, "case"), "a", '"vase"\n', '"vase"\ncase = "a"\n', []),
        (("load", 2), {"name": "cat"}, '"vase"\n', '"vase"\n\n[[load]]\nname = "cat"\n', []),
        (("keep", 0), {"name": "rim"}, '"vase"\n', '"vase"\n\n[[keep]]\nname = "rim"\n', []),
        (("material", "poisson"), 0.3, '"vase"\n', '"vase"\n\n[material]\npoisson = 0.3\n', []),
        (("support", 0), {"name": "floor"}, '"wall"', '"floor"', []),
        (("support", 0), None, '\n[[support]]\nname = "wall"\n', "", []),
        (
            ("load", 0),
            None,
            TEXT[TEXT.index("\n[[load]]") : TEXT.index("\n[[sup")],
            "",
            ["# Heavy."],
        ),
        (("goal", "limits"), ["a"], '[\n  "cells <= 9",  # Cheap.\n]', '["a"]', ["# Cheap."]),
    ],
    ids=range(13),
)
def test_only_the_edited_value_changes_and_lost_comments_are_named(path, value, old, new, removed):
    assert edit_brief(TEXT, [Edit(path, value)]) == (TEXT.replace(old, new), removed)


@pytest.mark.parametrize(
    "text",
    [
        "load = [{ a = 1 }, { a = 2, mesh = { b = 3 } }]\ngoal = { c = 4 }",
        "goal.c = 4\r\n[[load]]\r\na = 1\r\n[[load]]\r\na = 2\r\nmesh.b = 3",
        '[goal]\n"c" = 4\n[[ load ]]\na = 1\n[[load]]\na = 2\n[load.mesh]\nb = 3',
    ],
)
def test_every_way_to_write_a_table_can_be_edited(text):
    edits = [
        Edit(("load", 1, "mesh", "b"), 5),
        Edit(("load", 1, "e"), 6),
        Edit(("load", 0), None),
        Edit(("load", 1), {"a": 7}),
        Edit(("goal", "d"), 8),
        Edit(("cell",), 9),
    ]
    assert tomllib.loads(edit_brief(text, edits)[0]) == {
        "load": [{"a": 2, "mesh": {"b": 5}, "e": 6}, {"a": 7}],
        "goal": {"c": 4, "d": 8},
        "cell": 9,
    }


def test_text_that_is_not_toml_is_left_alone():
    with pytest.raises(BriefError, match="line 1"):
        edit_brief("size = [1, 2", [Edit(("cell",), 1)])
