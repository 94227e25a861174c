"""A pair as text: two rule sets, each under a `species` line."""

import re

from evolution.errors import RuleError, shorten, suggestion
from evolution.rules.line_parser import Header, parse_line
from evolution.rules.parser import Section, code_lines
from evolution.rules.printer import to_text
from evolution.rules.syntax import RuleSet

SPECIES = ("enclosure", "space")

_SPECIES_LINE = re.compile(r"species\b", re.ASCII)


def names_a_species(text: str) -> bool:
    return any(_SPECIES_LINE.match(code.lstrip()) for _, code in code_lines(text))


def _read_sections(text: str) -> tuple[Section, dict[str, Section]]:
    """Return the lines above the first `species` line, and the lines of each species."""
    top = section = Section()
    species: dict[str, Section] = {}
    for number, code in code_lines(text):
        parsed = parse_line(code, number)
        if not (isinstance(parsed, Header) and parsed.keyword == "species"):
            section.add(parsed, number)
            continue
        name = parsed.value
        if name not in SPECIES:
            cause = f"species must be one of {', '.join(SPECIES)}; got '{shorten(name)}'"
            raise RuleError(cause + suggestion(name, SPECIES), number, code.rindex(name) + 1)
        if name in species:
            raise RuleError(f"there is already a 'species {name}' line", number, 1)
        if top.rules:
            raise RuleError("in a pair, every rule stands under a 'species' line", number, 1)
        section = species[name] = Section(number)
    return top, species


def parse_pair(text: str) -> tuple[RuleSet, RuleSet]:
    """Read the enclosure's rules and the space's.

    Lines above the first species hold for both, and so does a lattice that only one names.
    """
    top, species = _read_sections(text)
    last_line = max(section.line for section in species.values())
    for name in SPECIES:
        if name not in species:
            raise RuleError(f"a pair also needs rules under a 'species {name}' line", last_line, 1)

    shared = dict(top.headers)
    for section in species.values():
        if "lattice" in section.headers:
            shared.setdefault("lattice", section.headers["lattice"])
    enclosure, space = (species[name].rule_set(f"the {name}'s rules", shared) for name in SPECIES)
    if enclosure.lattice != space.lattice:
        cause = f"both species need one lattice; got {enclosure.lattice} and {space.lattice}"
        raise RuleError(cause, last_line, 1)
    return enclosure, space


def pair_text(rule_sets: tuple[RuleSet, ...]) -> str:
    named = zip(SPECIES, rule_sets, strict=True)
    return "\n".join(f"species {name}\n{to_text(rule_set)}" for name, rule_set in named)
