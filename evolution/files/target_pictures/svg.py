"""Reducing an SVG drawing to its shapes, so that painting it opens nothing else."""

import re
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from evolution.errors import InputError, shorten
from evolution.files.text import decode

MAX_BYTES = 5_000_000
MAX_ELEMENTS = 20_000
MAX_DEPTH = 100

_PAINTED = {
    *("svg", "g", "a", "switch", "defs", "symbol", "use", "style"),
    *("path", "rect", "circle", "ellipse", "line", "polyline", "polygon"),
    *("clipPath", "mask", "marker", "pattern", "linearGradient", "radialGradient", "stop"),
}
_TEXTS = {"text", "flowRoot"}
_PREDEFINED_ENTITIES = {"amp", "lt", "gt", "quot", "apos"}
# Illustrator names its namespaces through entities. Namespaces are not needed here.
_NAMESPACE_ENTITY = re.compile(r'="&ns_\w{1,40};"')
_HIDDEN = re.compile(r"display\s{0,9}:\s{0,9}none")
_FILTER = re.compile(r"(?<![\w-])filter\s{0,9}:[^;}]*")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _too_many_elements() -> InputError:
    return InputError(f"an SVG may have at most {MAX_ELEMENTS:,} elements, counting each copy")


def _too_deep() -> InputError:
    return InputError(f"an SVG's groups and copies may nest at most {MAX_DEPTH} deep")


def _parse(text: str) -> Element:
    """Return the document's tree, with no prefixes on tags and no entity expanded."""
    text = _NAMESPACE_ENTITY.sub('=""', text.lstrip())
    used_entities = set(re.findall(r"&([^\s&;#]+);", text)) - _PREDEFINED_ENTITIES
    builder = TreeBuilder()
    count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS:
            raise _too_many_elements()
        builder.start(_local(tag), attributes)

    def declare_entity(name: str, is_parameter: bool, *_: object) -> None:
        if is_parameter or name in used_entities:
            raise InputError(f"the SVG uses the entity '{shorten(name)}'; save it as plain SVG")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.specified_attributes = True  # Defaults from a document type would multiply.
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: builder.end(_local(tag))
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = declare_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"the SVG is damaged: {error}") from None
    return builder.close()


def _refuse_unpaintable(element: Element) -> None:
    """Raise `InputError` for a visible element whose absence would change the shape."""
    if element.get("display") == "none" or _HIDDEN.search(element.get("style", "")):
        return
    if element.tag == "image":
        raise InputError("the SVG holds a picture; remove it, or open that picture itself")
    if element.tag in _TEXTS and "".join(element.itertext()).strip():
        raise InputError(
            "the SVG has text, whose shape depends on fonts; convert it to paths or remove it"
        )
    for child in element:
        if element.tag in _PAINTED:
            _refuse_unpaintable(child)


def _plain(element: Element) -> Element:
    """Return a copy with only what is painted: no scripts, filters or editors' own data."""
    copy = Element(element.tag)
    for name, value in element.items():
        if _local(name) == "href":
            if element.tag == "use" and not value.strip().startswith("#"):
                raise InputError(f"the SVG refers to another file, '{shorten(value)}'; embed it")
            copy.set("href", value.strip())
        elif name == "style":
            copy.set(name, _FILTER.sub("", value))
        elif ":" not in name and name not in ("xmlns", "filter"):
            copy.set(name, value)
    if element.tag == "style":
        copy.text = _FILTER.sub("", element.text or "")
    copy.extend([_plain(child) for child in element if child.tag in _PAINTED])
    return copy


def _check_extent(root: Element) -> None:
    """Raise `InputError` if the drawing is too large once each `use` stands for what it copies."""
    by_reference = {f"#{each.get('id')}": each for each in root.iter() if "id" in each.attrib}
    waiting = [(root, 1)]
    count = 1
    characters = 0
    while waiting:
        element, depth = waiting.pop()
        children = list(element)
        if element.tag == "use" and element.get("href") in by_reference:
            children.append(by_reference[element.attrib["href"]])
        count += len(children)
        characters += sum(map(len, element.attrib.values()))
        if count > MAX_ELEMENTS:
            raise _too_many_elements()
        if characters > MAX_BYTES:
            raise InputError(f"an SVG may have at most {MAX_BYTES:,} bytes, counting each copy")
        if depth > MAX_DEPTH:
            raise _too_deep()
        waiting.extend((child, depth + 1) for child in children)


def _depth_of(root: Element) -> int:
    depth = 0
    level = [root]
    while level:
        depth += 1
        level = [child for element in level for child in element]
    return depth


def plain_svg(data: bytes) -> bytes:
    """Return an SVG's shapes as a document that is within the limits and refers to no other."""
    if len(data) > MAX_BYTES:
        raise InputError(f"an SVG may have at most {MAX_BYTES:,} bytes")
    root = _parse(decode(data))
    if root.tag != "svg":
        raise InputError(f"expected an SVG drawing; this file begins with <{shorten(root.tag)}>")
    if _depth_of(root) > MAX_DEPTH:
        raise _too_deep()
    _refuse_unpaintable(root)
    plain = _plain(root)
    _check_extent(plain)
    plain.set("xmlns", "http://www.w3.org/2000/svg")
    return tostring(plain, encoding="unicode").encode()
