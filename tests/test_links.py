"""Every link, picture and anchor in the manual resolves, as does every page named in the source."""

import os
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from lxml import html
from markdown_it import MarkdownIt

from tests.live import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
SOURCE_FOLDERS = ("evolution", "server", "frontend", "benchmarks", "docs")
SOURCE_ENDINGS = {".py", ".ts", ".tsx", ".css", ".html", ".toml", ".rules"}
NAMED_PAGE = re.compile(r"(?<![\w/])docs/[\w/-]+\.md(?:#[\w-]+)?")


@cache
def rendered(page):
    body = MarkdownIt().enable("table").render(page.read_text(encoding="utf-8"))
    return html.fromstring(f"<div>{body}</div>")


def anchors_of(page):
    """Return the anchors that GitHub gives a page. A repeated heading gets a number."""
    anchors = set(rendered(page).xpath("//@id | //a/@name"))
    for heading in rendered(page).iter("h1", "h2", "h3", "h4", "h5", "h6"):
        words = re.sub(r"[^\w -]", "", heading.text_content().lower()).replace(" ", "-")
        anchor = words
        repeats = 0
        while anchor in anchors:
            repeats += 1
            anchor = f"{words}-{repeats}"
        anchors.add(anchor)
    return anchors


def links_of(page):
    return rendered(page).xpath("//a/@href | //img/@src | //source/@srcset")


def resolves(link, page):
    """Whether a link leads to a file, and to an anchor in it. Other sites are not asked."""
    parts = urlsplit(link)
    if parts.scheme:
        return True
    target = Path(os.path.normpath(page.parent / unquote(parts.path))) if parts.path else page
    if not target.exists():
        return False
    is_anchored = parts.fragment and target.suffix == ".md"
    return not is_anchored or unquote(parts.fragment) in anchors_of(target)


def broken_links(page):
    return [link for link in links_of(page) if not resolves(link, page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_links_resolve(page):
    assert broken_links(page) == []


def test_every_page_that_is_named_exists():
    sources = [
        path
        for folder in SOURCE_FOLDERS
        for path in (ROOT / folder).rglob("*")
        if path.suffix in SOURCE_ENDINGS
    ]
    named = {
        (path.relative_to(ROOT).as_posix(), link)
        for path in (*sources, *PAGES, ROOT / "manage.py")
        for link in NAMED_PAGE.findall(path.read_text(encoding="utf-8"))
    }
    assert named
    assert [each for each in sorted(named) if not resolves(each[1], ROOT / "README.md")] == []


def test_the_package_description_links_to_no_file_since_pypi_has_none():
    assert [link for link in links_of(ROOT / "PYPI.md") if not urlsplit(link).scheme] == []


def test_each_kind_of_broken_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `b`, c\n# A b c\n```\n# Code\n[skipped](gone.md)\n```\n"
        "[good](#a-b-c) [good](page.md#a-b-c-1)\n"
        '[bad](#code) [bad][label] ![bad](gone.png) <img src="gone.svg">\n\n[label]: gone.md\n'
    )
    assert broken_links(page) == ["#code", "gone.md", "gone.png", "gone.svg"]
