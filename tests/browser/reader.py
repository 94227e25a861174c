"""A reader who follows the manual in a browser, for its tests and its pictures."""

import re

from playwright.sync_api import Locator, Page, expect

from tests.manual import table_rows, text_of

TUTORIAL = "tutorial.md"


class Reader:
    """Uses only controls that one page of the manual names in bold."""

    def __init__(self, page: Page, guide: str) -> None:
        self.page = page
        self.guide = guide
        self.text = " ".join(text_of(guide).split())

    def named(self, label: str) -> str:
        is_named = f"**{label}**" in self.text or f"| {label} |" in self.text
        assert is_named, f"{self.guide} does not name {label!r}"
        return label

    def control(self, role: str, label: str) -> Locator:
        return self.page.get_by_role(role, name=self.named(label))  # type: ignore[arg-type]

    def press(self, label: str) -> None:
        name = re.compile(rf"^{re.escape(self.named(label))}$")
        buttons = self.page.get_by_role("button", name=name)
        buttons.or_(self.page.get_by_role("link", name=name)).first.click()

    def choose(self, menu: str, option: str) -> None:
        self.page.get_by_label(self.named(menu).rstrip("…")).select_option(label=self.named(option))

    def type(self, label: str, value: str, axes: str = "xyz") -> None:
        """Type one value into a field, or with commas one into the box of each axis."""
        names = [self.named(label)]
        if "," in value or axes != "xyz":
            names = [f"{label} {axis}" for axis in axes]
        for name, part in zip(names, value.split(", "), strict=True):
            field = self.page.get_by_role("textbox", name=name, exact=True)
            field.fill(part)
            field.press("Enter")

    def sees(self, words: str) -> None:
        expect(self.page.get_by_text(self.named(words)).first).to_be_visible()


def describe_the_bracket(reader: Reader) -> None:
    """Follow part 2 of the tutorial, with the values in its tables."""
    reader.page.goto("/")
    reader.press("Make a structure")
    reader.choose("Begin with…", "An empty site")
    expect(reader.page.get_by_role("heading", name="My structure")).to_be_visible()
    for field, value, _ in table_rows(TUTORIAL, "Field"):
        reader.type(field, value)
    reader.page.get_by_label(f"{reader.named('Mirror')} y").uncheck()
    for button, name, low, high, _ in table_rows(TUTORIAL, "Press"):
        reader.press(button)
        expect(reader.page.get_by_role("textbox", name="Name")).not_to_have_value(
            re.compile("screw|plate")  # The fields are now those of the new zone.
        )
        reader.type("Name", name)
        reader.type("From", low)
        reader.type("To", high)
    reader.type("Force", "-100", axes="z")
    limit = reader.page.get_by_label("Limit 2, value")
    limit.fill("0.25")
    limit.press("Enter")
    expect(reader.page.get_by_text("Evolving will take about")).to_be_visible()


def evolve_the_bracket(reader: Reader) -> None:
    """Follow parts 3 and 4, as far as the shortlist with its stresses."""
    reader.type("Size", "200, 150", axes="xz")
    reader.press("Evolve")
    reader.sees("Finished")
    reader.control("checkbox", "Compare stresses").check()
    expect(reader.page.get_by_role("img", name=re.compile("^Stress, from 0"))).to_be_visible()


def open_the_best_bracket(reader: Reader) -> None:
    reader.page.get_by_role("region", name="Shortlist").locator("canvas").first.click()
    reader.press("Open design")
    expect(reader.control("region", "Limits")).to_contain_text("Utilisation ≤ 0.25")
    reader.sees("Drawn undeflected")
