"""Changing single values in a brief's text, so that all else stays as its author wrote it."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from evolution.errors import Finding, InputError, KeyPath
from evolution.problems.briefs.parsing.document import Document, Statement, comments_in

_BARE_KEY = re.compile(r"[\w-]+", re.ASCII)


class Edit(NamedTuple):
    path: KeyPath  # The place after a list's last item adds one.
    value: Any  # None removes what is there.


class _Splice(NamedTuple):
    start: int
    end: int
    text: str


def _key_text(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else _value_text(key)


def _value_text(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_lines(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value_text, value))}]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return str(value)


def _lines(table: dict[str, Any]) -> list[str]:
    return [f"{_key_text(key)} = {_value_text(value)}" for key, value in table.items()]


def _tables_text(name: str, tables: list[dict[str, Any]]) -> str:
    return "".join("\n".join(["", f"[[{name}]]", *_lines(table), ""]) for table in tables)


def _at(content: Any, path: KeyPath) -> Any:
    """Return the value at a path, or None."""
    for part in path:
        try:
            content = content[part]
        except (LookupError, TypeError):
            return None
    return content


def _changed(holder: Any, path: KeyPath, value: Any) -> Any:
    """Return a table or list with one value changed. Whatever is in the way is replaced."""
    if not path:
        return value
    part = path[0]
    inner = _changed(_at(holder, (part,)), path[1:], value)
    if isinstance(part, int):
        items = holder if isinstance(holder, list) else []
        return [*items[:part], *([] if inner is None else [inner]), *items[part + 1 :]] or None
    table = (holder if isinstance(holder, dict) else {}) | {part: inner}
    return {key: each for key, each in table.items() if each is not None}


def _line_end(text: str, statement: Statement | None) -> int:
    return text.index("\n", statement.end) + 1 if statement else 0


def _removal(text: str, statement: Statement) -> _Splice:
    start = text.rfind("\n", 0, statement.start) + 1
    if statement.is_header and text.endswith("\n\n", 0, start):
        start -= 1
    return _Splice(start, _line_end(text, statement), "")


def _under(statements: list[Statement], path: KeyPath) -> list[Statement]:
    return [each for each in statements if each.path[: len(path)] == path]


def _before_table(statements: list[Statement], path: KeyPath) -> Statement | None:
    """Return the statement that a table should follow: in its old place, or among its like."""
    siblings = _under(statements, path[:1])
    if any(each.is_header for each in siblings) and not _under(statements, path):
        return siblings[-1]
    following = [*_under(statements, path), *_under(statements, ("goal",))]
    header = next((each for each in following if each.is_header), None)
    earlier = statements[: statements.index(header)] if header else statements
    return earlier[-1] if earlier else None


def _tables_added(old: Any, new: Any) -> list[dict[str, Any]]:
    """Return the tables at the end of a list, if adding them is all that has changed."""
    kept = old if isinstance(old, list) else []
    if not isinstance(new, list) or new[: len(kept)] != kept or old not in (None, kept):
        return []
    added = new[len(kept) :]
    return added if all(isinstance(each, dict) for each in added) else []


def _splices(document: Document, path: KeyPath, content: Any) -> list[_Splice]:
    """Return the changes to a text that make it state what `content` has at a path."""
    text = document.text
    statements = document.statements
    for owner in statements:
        if owner.value_start is not None and path[: len(owner.path)] == owner.path:
            value = _at(content, owner.path)
            if value is None:
                return [_removal(text, owner)]
            return [_Splice(owner.value_start, owner.end, _value_text(value))]

    value = _at(content, path)
    removals = [_removal(text, each) for each in _under(statements, path)]
    is_item_removed = isinstance(path[-1], int) and len(_at(content, path[:-1]) or []) < len(
        _at(document.content, path[:-1]) or []
    )
    if value is None or is_item_removed:
        return removals

    name = _key_text(str(path[0]))
    if len(path) == 1 and (added := _tables_added(_at(document.content, path), value)):
        at = _line_end(text, _before_table(statements, (*path, len(value))))
        return [_Splice(at, at, _tables_text(name, added))]
    if len(path) == 1 and _tables_added(None, value):
        at = _line_end(text, _before_table(statements, path))
        return [*removals, _Splice(at, at, _tables_text(name, value))]

    is_item = len(path) == 2 and isinstance(path[1], int)
    if isinstance(value, dict) and (len(path) == 1 or is_item):
        header = f"[[{name}]]" if is_item else f"[{name}]"
        at = _line_end(text, _before_table(statements, path))
        return [*removals, _Splice(at, at, "\n".join(["", header, *_lines(value), ""]))]

    section: list[Statement] = []
    table: KeyPath = ()
    for statement in statements:
        table = statement.path if statement.is_header else table
        if table == path[:-1]:
            section.append(statement)
    if len(path) > 1 and not section:  # Its table has no header, so all of that is written.
        return _splices(document, path[:-1], content)
    at = _line_end(text, section[-1] if section else None)
    return [*removals, _Splice(at, at, _lines({str(path[-1]): value})[0] + "\n")]


def _edited(document: Document, edit: Edit) -> Document:
    content = _changed(document.content, edit.path, edit.value)
    text = document.text
    for start, end, new in sorted(_splices(document, edit.path, content), reverse=True):
        text = text[:start] + new + text[end:]
    edited = Document(text if text.endswith("\n") else text + "\n")
    got, wanted = (
        json.dumps(each, sort_keys=True, default=str) for each in (edited.content, content)
    )
    if got != wanted:
        key = Finding(edit.path, None, "").key
        raise InputError(f"{key} cannot be changed as it is written; change it in the TOML")
    return edited


def edit_brief(text: str, edits: Iterable[Edit]) -> tuple[str, list[str]]:
    """Return a brief's text after some edits, and the comments that went with what they removed.

    The brief may have mistakes, but it must be TOML.
    """
    document = Document(text if text.endswith("\n") else text + "\n")
    comments = Counter(comments_in(document.text))
    for edit in edits:
        document = _edited(document, edit)
    return document.text, list(comments - Counter(comments_in(document.text)))
