"""Reading a brief of the kind `structure`."""

from unicodedata import normalize

from evolution.analysis.elasticity.brick import Material
from evolution.errors import KeyPath
from evolution.problems.briefs.goals import Aim, Goal, Limit
from evolution.problems.briefs.materials import MATERIALS
from evolution.problems.briefs.parsing import soundness
from evolution.problems.briefs.parsing.entries import Entry, listed
from evolution.problems.briefs.parsing.goal_table import GOAL_KEYS, read_aims, read_limits
from evolution.problems.briefs.parsing.grids import GRID_KEYS, read_grid, read_mirror
from evolution.problems.briefs.parsing.parts import Parts
from evolution.problems.briefs.parsing.shapes import read_zone, zone_tables
from evolution.problems.briefs.structures.model import MAX_CASES, MEASURES, Load, StructureBrief
from evolution.problems.briefs.zones import Zone

_TOP_KEYS = ("kind", "title", *GRID_KEYS, "free_standing", "material")
_ROLES = {"support": (), "load": ("force_n", "case"), "keep": (), "avoid": ()}
_MEASURES = [measure.name for measure in MEASURES]
_TIPPING = "tipping_margin_mm"
_STRONGEST_N = 1e12
_MATERIAL_RANGES = {
    "young_mpa": (1e-3, 1e7, "MPa"),
    "poisson": (-0.99, 0.499, ""),
    "density_kg_m3": (1e-9, 1e5, "kg/m³"),
    "strength_mpa": (1e-6, 1e6, "MPa"),
}


def _named_material(entry: Entry) -> Material | None:
    is_american = str(entry.value).strip().lower() == "aluminum"
    name = "aluminium" if is_american else entry.choice(MATERIALS)
    return MATERIALS[name].material if name else None


def _read_material(entry: Entry) -> Material | None:
    if isinstance(entry.value, str):
        return _named_material(entry)
    if not isinstance(entry.value, dict):
        keys = listed(_MATERIAL_RANGES, "and")
        entry.expected(f'a name such as "oak", or a [material] table with {keys}')
        return None
    entry.is_table(("name", *_MATERIAL_RANGES), _TOP_KEYS)
    entry["name"].name()
    figures = [entry[key].number(*bounds) for key, bounds in _MATERIAL_RANGES.items()]
    if None in figures:
        return None
    material = Material._make(figures)
    if material.strength_mpa > material.young_mpa:
        entry["young_mpa"].warn("is less than the strength; is it in GPa? 1 GPa is 1000 MPa")
    if material.density_kg_m3 < 10:
        entry["density_kg_m3"].warn("is lighter than any solid; 1 g/cm³ is 1000 kg/m³")
    return material


def _case_name(entry: Entry) -> str:
    """Read a case's name, so that two that look alike are one case."""
    return " ".join(normalize("NFC", entry.name()).split())


def _read_loads(brief: Entry, tables: list[Entry], zones: dict[KeyPath, Zone]) -> list[Load]:
    if brief["load"].value in (None, []):
        brief["load"].refuse("there is no load; expected at least one, with its place and force")
    loads = []
    cases = [_case_name(table["case"]) for table in tables]
    for table, case in zip(tables, cases, strict=True):
        force = table["force_n"].numbers(3, -_STRONGEST_N, _STRONGEST_N, "newtons as [x, y, z]")
        if force and not any(force):
            table["force_n"].warn("is zero, so this load only keeps its cells")
        if any(cases) and not case:
            table.warn("names no case while others do, so it acts in a case apart from them")
        if force and table.path in zones:
            loads.append(Load(zones[table.path], (force[0], force[1], force[2]), case))
    if len(set(cases)) > MAX_CASES:
        brief["load"].refuse(f"expected at most {MAX_CASES} load cases; got {len(set(cases))}")
    return loads


def _warn_of_open_ends(goal: Entry, aims: dict[Aim, Entry], limits: dict[Limit, Entry]) -> None:
    """Warn of a goal whose best design is of no use, because nothing holds it back."""
    bounded = {limit.measure for limit in limits if limit.is_upper}
    bounded |= {aim.measure for aim in aims if aim.better == "lower"}
    amounts = {"cells", "mass_kg"}
    strengths = {"utilisation", "stress_mpa"}
    responses = {"deflection_mm", "compliance_j"} | strengths
    if not bounded & responses and bounded & amounts:
        goal.warn("nothing limits deflection or utilisation, so the flimsiest design will win")
    elif not bounded & strengths:
        goal.warn("nothing limits utilisation, so a design that would break can win")
    if bounded & responses and not bounded & amounts:
        goal.warn("nothing limits cells or mass, so the best design will be nearly a solid block")


def _read_goal(goal: Entry, free_standing: bool | None) -> tuple[Goal, dict[Limit, Entry]]:
    """Return the goal, and the entry of each limit that is written."""
    if not isinstance(goal.value, dict):
        goal.expected('a [goal] table, with a line such as minimise = "mass_kg"')
        return Goal((), ()), {}
    mistakes_before = len(goal.findings.mistakes)
    goal.is_table(GOAL_KEYS, _TOP_KEYS)
    aims = read_aims(goal, _MEASURES)
    limits = read_limits(goal, _MEASURES)
    if len(goal.findings.mistakes) == mistakes_before:
        _warn_of_open_ends(goal, aims, limits)

    for wish, entry in (*aims.items(), *limits.items()):
        if wish[0] == _TIPPING and free_standing is False:
            entry.refuse(f"{_TIPPING} is measured only with free_standing = true")
    implied = []
    if free_standing and not any(each.measure == _TIPPING and not each.is_upper for each in limits):
        implied.append(Limit(_TIPPING, ">=", 0.0))
    return Goal(tuple(aims), (*limits, *implied)), limits


def read_structure(brief: Entry) -> Parts:
    """Return the brief unless it has mistakes, and its grid and zones as far as they are read."""
    findings = brief.findings
    brief.is_table((*_TOP_KEYS, *_ROLES, "goal"))
    title = brief["title"].name()
    grid = read_grid(brief)
    mirror = read_mirror(brief["mirror"])
    free_standing = brief["free_standing"].flag()
    material = _read_material(brief["material"])
    goal, limits = _read_goal(brief["goal"], free_standing)

    tables = zone_tables(brief, dict(_ROLES), _TOP_KEYS)
    zones = {
        table.path: zone for role in _ROLES for table in tables[role] if (zone := read_zone(table))
    }
    loads = _read_loads(brief, tables["load"], zones)
    has_supports = brief["support"].value not in (None, [])
    if free_standing is False and not has_supports:
        brief["support"].refuse(
            "there is no support; expected at least one, or free_standing = true"
        )
    if free_standing and has_supports:
        brief["free_standing"].warn("tipping is judged by the feet alone, without the supports")
    if grid is None:
        return Parts()

    selections = soundness.select(findings, grid, zones)
    if len(zones) == sum(len(brief[role].items()) for role in _ROLES):
        site = soundness.Site(findings, grid, selections, mirror)
        site.check_paths(bool(free_standing))
        site.check_limits(limits, material)
    if findings.mistakes or material is None:
        return Parts(grid=grid, selections=selections)

    def zones_of(role: str) -> tuple[Zone, ...]:
        return tuple(zones[table.path] for table in tables[role])

    structure = StructureBrief(
        title=title,
        grid=grid,
        mirror=mirror,
        keep=zones_of("keep"),
        avoid=zones_of("avoid"),
        material=material,
        supports=zones_of("support"),
        free_standing=bool(free_standing),
        loads=tuple(loads),
        goal=goal,
    )
    return Parts(structure, grid, selections)
