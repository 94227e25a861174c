"""What several journeys do."""

import re

from playwright.sync_api import expect

from tests.live import until

_SURVEY = """canvas => {
  const { width, height } = canvas;
  const { data } = canvas.getContext("2d").getImageData(0, 0, width || 1, height || 1);
  const colours = new Set();
  let solid = 0, hash = 0;
  for (const pixel of new Uint32Array(data.buffer)) {
    if (pixel >>> 24 === 255) { solid++; colours.add(pixel); }
    hash = (Math.imul(hash, 31) + pixel) | 0;
  }
  return { solid, colours: colours.size, hash };
}"""

_START = """async (body) => {
  const token = /csrftoken=(\\w+)/.exec(document.cookie)[1];
  const options = { method: "POST", headers: { "X-CSRFToken": token }, body: JSON.stringify(body) };
  return (await (await fetch("/api/runs", options)).json()).url;
}"""


def drawing(canvas, unlike=None, least=50):
    """A canvas's solid pixels, their colours and a hash, once it shows something (else)."""

    def drawn():
        survey = canvas.evaluate(_SURVEY)
        return survey["solid"] >= least and survey != unlike and survey

    return until(drawn, "the canvas to draw")


def wait_for_drawing(canvas, expected):
    assert until(lambda: canvas.evaluate(_SURVEY) == expected, "the same drawing")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def start_run(page, **settings):
    """From the papers' page, with settings by their labels."""
    page.goto("/papers")
    button(page, "Settings for Tables").click()
    page.get_by_text("More settings").click()
    for label, value in settings.items():
        page.get_by_role("textbox", name=re.compile(f"^{label}")).fill(str(value))
    button(page, "Start").click()
    expect(page).to_have_url(re.compile("/runs/"))


def create_run(page, body):
    """Start a run through the API, from any page that is open, and return its address."""
    return page.evaluate(_START, body)


def open_new_run(page, body):
    """Start a run through the API, and open its page."""
    with page.expect_response("**/api/session"):
        page.goto("/")
    page.goto(create_run(page, body))


def generation_reached(page):
    text = page.locator(".status .generation").inner_text()
    return int(text.split()[1].replace(",", ""))
