"""No pattern in the product takes more than linear time on any text."""

import ast
import re
from importlib import import_module
from pathlib import Path

import pytest

from evolution.rules.line_parser import _grammar
from tests.backtracking import Engine, javascript_flags

ROOT = Path(__file__).parents[1]
ANCHORED = ("match", "fullmatch")
METHODS = (*ANCHORED, "search", "sub", "split", "findall", "finditer")
# A pattern in TypeScript: after an operator, and neither a comment nor the end of a tag.
LITERAL = re.compile(
    r"(?:[(=!&|?,] ?|return )/(?![/*>])((?:\\.|\[(?:\\.|[^]\\])*+]|[^/\\\n[])++)/([gimsuy]*)"
)


def python_patterns(path):
    """Each use of `re`, or of a pattern that the module compiles, with the method that is used."""
    source = path.read_text(encoding="utf-8")
    if not re.search(r"^import re$", source, re.MULTILINE):
        return
    names = vars(import_module(".".join(path.relative_to(ROOT).with_suffix("").parts)))
    tree = ast.parse(source)
    calls = {id(node.func): node for node in ast.walk(tree) if isinstance(node, ast.Call)}
    for node in ast.walk(tree):
        if not (isinstance(node, ast.Attribute) and node.attr in METHODS):
            continue
        method = node.attr if node.attr in ANCHORED else "search"
        owner = names.get(getattr(node.value, "id", None))
        if isinstance(owner, re.Pattern):
            yield owner.pattern, owner.flags, method
        elif owner is re:
            first = calls[id(node)].args[0]
            pattern = (
                first.value if isinstance(first, ast.Constant) else names.get(ast.unparse(first))
            )
            if pattern:
                yield pattern, 0, method


def all_patterns():
    for folder in ("evolution", "server"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            if path.name != "kernel_cache.py":  # It reads only our own source.
                yield from python_patterns(path)
    for path in sorted((ROOT / "frontend").rglob("*.ts*")):
        if path.name != "schema.d.ts":
            for pattern, letters in LITERAL.findall(path.read_text(encoding="utf-8")):
                yield pattern, javascript_flags(letters), "search"
    for terminal in _grammar().terminals:
        yield terminal.pattern.to_regexp(), 0, "match"


@pytest.mark.parametrize(
    ("pattern", "method"),
    [
        (r"\s*(?:->|=)\s*", "search"),
        (r"rule\s*\d*\s*:", "match"),
        (r"(^|\s)//.*[a-z]x", "search"),
        (r"\d+\.?\d*", "fullmatch"),
        (r"(?m)^\s*axiom", "search"),
        (r"(\w+):([^,]+?)\.\.([^,]+)", "search"),
    ],
)
def test_slow_patterns_are_found_out(pattern, method):
    assert Engine(pattern).slow_text(method)


def test_every_pattern_takes_linear_time():
    patterns = set(all_patterns())
    slow = {
        pattern: text
        for pattern, flags, method in patterns
        if (text := Engine(pattern, flags).slow_text(method))
    }
    assert len(patterns) > 80
    assert slow == {}
