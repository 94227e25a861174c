"""Slicing trees: a rectangle is a room, a piece of garden, or a row or column of rectangles."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

GARDEN = ""  # The name of a leaf that is not built on.
ROW, COLUMN = range(2)  # From left to right, and from the street to the back.


class Leaf(NamedTuple):
    name: str
    area_m2: float


class Split(NamedTuple):
    axis: int  # ROW or COLUMN.
    parts: tuple["Tree", ...]


Tree = Leaf | Split
Path = tuple[int, ...]  # The position of the part to take at each split, from the root.


def leaves(tree: Tree) -> list[Leaf]:
    if isinstance(tree, Leaf):
        return [tree]
    return [leaf for part in tree.parts for leaf in leaves(part)]


def subtrees(tree: Tree, path: Path = ()) -> Iterator[tuple[Path, Tree]]:
    """Yield the tree and all that it holds, each with its path."""
    yield path, tree
    if isinstance(tree, Split):
        for position, part in enumerate(tree.parts):
            yield from subtrees(part, (*path, position))


def replaced(tree: Tree, path: Path, new: Tree) -> Tree:
    """Return the tree with `new` in place of what is at `path`."""
    if not path:
        return new
    assert isinstance(tree, Split)
    parts = list(tree.parts)
    parts[path[0]] = replaced(parts[path[0]], path[1:], new)
    return Split(tree.axis, tuple(parts))


def pruned(tree: Tree, keeps: Callable[[Leaf], bool]) -> Tree | None:
    """Return the tree with only the leaves to keep, or None if there are none.

    A row within a row is merged into it, as is a column within a column.
    """
    if isinstance(tree, Leaf):
        return tree if keeps(tree) else None
    parts: list[Tree] = []
    for part in tree.parts:
        kept = pruned(part, keeps)
        if isinstance(kept, Split) and kept.axis == tree.axis:
            parts += kept.parts
        elif kept is not None:
            parts.append(kept)
    if len(parts) > 1:
        return Split(tree.axis, tuple(parts))
    return parts[0] if parts else None


def transposed(tree: Tree) -> Tree:
    """Return the tree with rows for its columns, and columns for its rows."""
    if isinstance(tree, Leaf):
        return tree
    return Split(1 - tree.axis, tuple(map(transposed, tree.parts)))


def mirrored(tree: Tree, axis: int) -> Tree:
    """Return the tree with all its rows, or all its columns, in reverse order."""
    if isinstance(tree, Leaf):
        return tree
    parts = tuple(mirrored(part, axis) for part in tree.parts)
    return Split(tree.axis, parts[::-1] if tree.axis == axis else parts)
