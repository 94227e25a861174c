"""What a file of either version of LParser defines."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from evolution.errors import shorten
from evolution.files.lsystems.letters import Code
from evolution.files.lsystems.translation import refusal

SOURCE = "an LParser file"
NUMBER = r"[-+]?(?:\d{1,9}\.?\d*|\.\d+)"

_STRUCTURE = "[]()"


@dataclass(frozen=True)
class Definition:
    depth: float  # How many rewrites. A fraction grows the last one only in part.
    angle: float
    thickness: float  # As a percentage of a segment's length.
    step: float  # The length of a plain F, in the units of an argument.
    axiom: Code
    rules: dict[str, Code]
    notes: tuple[str, ...]
    least_thickness: float = 0  # As a percentage of the plain step.
    colours: dict[int, str] = field(default_factory=dict)  # Six hexadecimal digits, by number.


def _read_rule(code: Code) -> tuple[str, str]:
    """Return a rule's head and its successor."""
    head = code.text[:1]
    equals = code.text[1:].lstrip()
    if not equals.startswith("="):
        cause = f"expected a rule for one character, such as A=FA; got '{shorten(code.text)}'"
        raise refusal(cause, code.line)
    if head in _STRUCTURE:
        raise refusal(f"a rule for '{head}' is not supported", code.line)
    successor = equals.removeprefix("=")
    if code.text[1].isspace():  # LParser could not read this, so its blanks end nothing.
        return head, "".join(successor.split())
    return head, successor.strip()


def read_rules(codes: Iterable[Code], notes: list[str]) -> dict[str, Code]:
    """Return each head's successor. Of several the first counts, as in LParser."""
    rules = dict[str, Code]()
    for code in codes:
        head, successor = _read_rule(code)
        if head in rules:
            notes.append(f"line {code.line}: LParser uses only the first rule for '{head}'")
        else:
            rules[head] = Code(code.line, successor)
    return rules
