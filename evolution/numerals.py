"""Numbers as people write them, with either decimal mark and perhaps with marks for thousands."""

import re
from collections.abc import Iterable
from decimal import Decimal

from evolution.errors import InputError, shorten

_PLAIN = re.compile(r"[-+]?(\d++([.,]\d*+)?|[.,]\d++)([eE][-+]?\d++)?", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<mark>[,. '’])\d{3}(?P<more>(?:\1\d{3})*+)(?P<decimals>(?!\1)[,.]\d++)?",
    re.ASCII,
)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}", re.ASCII)
_ZERO_AFTER_COMMA = re.compile(r"\d,0\d")
_TYPOGRAPHY = str.maketrans("−–\xa0\u2009\u202f", "--   ")
_MOST_DIGITS = 30  # Of a whole number.


class StoredNumber(str):
    """The text of a number that a workbook stores as a number, so that its point is a decimal."""

    __slots__ = ()


class AmbiguousNumberError(InputError):
    """A number such as 1.250, whose mark may be for decimals or for thousands."""

    def __init__(self, text: str) -> None:
        decimal = text.replace(",", ".").rstrip("0").removesuffix(".")
        thousands = text.replace(",", "").replace(".", "")
        if decimal[-4:-3] == ".":
            decimal += "0"  # A fourth decimal leaves no doubt.
        super().__init__(
            f"'{text}' could be a decimal or thousands; write {decimal} or {thousands}"
        )


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def reads_either_way(text: str) -> bool:
    """Whether a number's only mark may be for decimals or for thousands, as in 1.250."""
    return bool(_EITHER_WAY.fullmatch(text)) and not isinstance(text, StoredNumber)


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the mark that one of these numbers shows to be the decimal one, if any does."""
    for text in texts:
        if isinstance(text, StoredNumber) or reads_either_way(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            if grouped["decimals"]:
                return grouped["decimals"][0]
            if grouped["mark"] in ",.":
                return "." if grouped["mark"] == "," else ","
        elif _PLAIN.fullmatch(text) and ("," in text or "." in text):
            return "," if "," in text else "."
    return None


def _plain(text: str, mark: str | None) -> str:
    """Return a number with a decimal point and no marks for thousands, or raise `InputError`."""
    if isinstance(text, StoredNumber):
        mark = "."
    elif mark is None and reads_either_way(text):
        raise AmbiguousNumberError(text)
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped["mark"] != mark or grouped["more"]):
        text = text.replace(grouped["mark"], "")
    if not _PLAIN.fullmatch(text):
        raise InputError(
            f"expected a number; got '{shorten(text)}'" if text else "a number is missing"
        )
    return text.replace(",", ".")


def read_number(text: str, mark: str | None) -> float:
    """Read a number whose decimal mark is `mark`. If that is None, 1,250 and 1.250 are refused."""
    return float(_plain(text, mark))


def tidy_number(text: str) -> str:
    """Return a typed number without the blanks around it, and with a plain minus and spaces."""
    return text.translate(_TYPOGRAPHY).strip()


def looks_like_thousands(text: str) -> bool:
    """Whether a typed number is such as 2.000, whose zeros would say nothing as decimals."""
    return text.endswith(".000") and reads_either_way(text)


def typed_decimal(text: str) -> float:
    """Read a typed number with either decimal mark. 1,250 and 2.000 are refused."""
    text = tidy_number(text)
    if looks_like_thousands(text):
        raise AmbiguousNumberError(text)
    return read_number(text, None if "," in text else ".")


def typed_whole_number(text: str) -> int:
    """Read a typed whole number, such as 1000, 1e3 or 1 000. Both 1.000 and 1,000 are refused."""
    text = tidy_number(text)
    plain = _plain(text, None) if is_number(text) else ""
    exponent = plain.lower().partition("e")[2]
    if plain and len(exponent) <= len("+100"):
        number = Decimal(plain)
        if number.adjusted() < _MOST_DIGITS and number == number.to_integral_value():
            return int(number)
    raise InputError(f"should be a whole number; got '{shorten(text)}'")


def split_values(text: str) -> list[str]:
    """Split a typed list at its commas, or at its semicolons if those part numbers.

    A list whose commas may belong to its numbers, as in `0,1, 0,5` or `500,1,000`, is refused.
    """
    by_semicolon = [part.strip() for part in text.split(";")]
    if len(by_semicolon) > 1 and all(map(is_number, by_semicolon)):
        return by_semicolon
    values = [part.strip() for part in text.split(",")]
    by_blank = [part.removesuffix(",") for part in text.split()]
    is_spaced_unevenly = 1 < len(by_blank) < len(values) and all(map(is_number, by_blank))
    if is_spaced_unevenly or (_ZERO_AFTER_COMMA.search(text) and all(map(is_number, values))):
        raise InputError(
            f"a comma in '{shorten(text)}' could part two values or belong to one number;"
            " put semicolons between the values"
        )
    return values


def counted(count: float, thing: str, things: str = "") -> str:
    """Return a count with its noun, such as "1 leg" or "1,200 legs". `things` is an odd plural."""
    digits = f"{count:,.0f}"
    return f"{digits} {thing if digits == '1' else things or thing + 's'}"
