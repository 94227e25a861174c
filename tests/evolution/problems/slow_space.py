"""Rooms and their graph the slow and obvious way: sets, rays cell by cell, and every link."""

from itertools import combinations, permutations, product

NEIGHBOURS = {
    "square": [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)],
    "hex": [(1, 0, 0), (0, 1, 0), (-1, 1, 0), (-1, 0, 0), (0, -1, 0), (1, -1, 0)],
    "cubic": sorted({p for sign in (1, -1) for p in permutations((sign, 0, 0))}),
    "isospatial": [p for p in product((-1, 0, 1), repeat=3) if p.count(0) == 1],
}


def moved(cell, step, times=1):
    return tuple(at + times * by for at, by in zip(cell, step, strict=True))


def groups(nodes, neighbours_of):
    found, left = [], set(nodes)
    while left:
        group = [left.pop()]
        for node in group:
            joined = left & set(neighbours_of(node))
            left -= joined
            group += joined
        found.append(frozenset(group))
    return found


def inside_of(walls, lattice):
    ranges = [range(min(along), max(along) + 1) for along in zip(*walls, strict=True)]
    far = range(1, max(map(len, ranges)))
    return {
        cell
        for cell in product(*ranges)
        if cell not in walls
        and all(any(moved(cell, step, n) in walls for n in far) for step in NEIGHBOURS[lattice])
    }


def open_air(walls, lattice):
    """Return the cells, in a box around the walls, to which a path leads from its rim."""
    spans = [(min(along) - 2, max(along) + 2) for along in zip(*walls, strict=True)]
    if lattice in ("square", "hex"):
        spans[2] = (0, 0)
    free = set(product(*(range(low, high + 1) for low, high in spans))) - walls
    pieces = groups(free, lambda cell: [moved(cell, step) for step in NEIGHBOURS[lattice]])
    return set().union(*(piece for piece in pieces if min(piece)[0] == spans[0][0]))


def slow_survey(cells, lattice):
    def around(cell):
        return [moved(cell, step) for step in NEIGHBOURS[lattice]]

    walls = {cell[:3] for cell in cells if cell[3] != "space"}
    space = {cell[:3] for cell in cells if cell[3] == "space"}
    inside = inside_of(walls, lattice)
    rooms = groups(inside, around)
    room_at = {cell: room for room in rooms for cell in room}
    links = {node: set() for node in (*rooms, "outside")}
    for door in groups({cell[:3] for cell in cells if cell[3] == "permeable"}, around):
        beside = {cell for each in door for cell in around(each)} - walls
        for one, other in combinations({room_at.get(cell, "outside") for cell in beside}, 2):
            links[one].add(other)
            links[other].add(one)
    depths, queue = {"outside": 0}, ["outside"]
    for node in queue:
        for other in links[node] - depths.keys():
            depths[other] = depths[node] + 1
            queue.append(other)
    mean_depth = sum(depths.values()) / (len(depths) - 1) if len(depths) > 2 else None
    linked = max(map(len, groups(rooms, links.get)), default=0)
    outdoors = open_air(walls, lattice)
    return {
        "sealed": sum(not room & outdoors for room in rooms),
        "smallest_room": min(map(len, rooms), default=0),
        "door_share": 100 * sum(cell[3] == "permeable" for cell in cells) / len(walls),
        "reachable": len(depths) - 1,
        "walls": len(walls),
        "inside": len(inside),
        "rooms": len(rooms),
        "largest_room": max(map(len, rooms), default=0),
        "efficiency": 100 * len(inside) / len(walls),
        "linked": linked,
        "connectivity": 100 * linked / len(rooms) if rooms else 0,
        "mean_depth": mean_depth,
        "relative_asymmetry": mean_depth and 2 * (mean_depth - 1) / (len(depths) - 2),
        "space": len(space),
        "shared": len(space & inside),
        "by_origin": sum(map(len, {room_at[c] for c in around((0, 0, 0)) if c in inside})),
    }
