"""Rule text that puts given cells on the square lattice."""

MOVES = {"#": "F", "+": "F1", ".": "F2"}


def drawn(picture):
    """A start line. The picture's bottom left corner is the origin, and so always a wall."""
    rows = [row.strip() for row in reversed(picture.strip().splitlines())]
    moves = [
        f"[ skip({y}) R skip({x - 1}) {MOVES[mark]} ]"
        for y, row in enumerate(rows)
        for x, mark in enumerate(row)
        if mark in MOVES
    ]
    return f"lattice square\nstart {' '.join(moves)}\n"
