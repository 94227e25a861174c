"""The tutorial and the workshop guide, followed by the labels and values that they give."""

import re
import tomllib

import trimesh
from playwright.sync_api import expect

from tests.browser import reader as steps
from tests.browser.reader import TUTORIAL, Reader
from tests.browser.test_brief import start_a_short_run
from tests.browser.test_workshop import PHONE, PROJECTOR, pick
from tests.manual import examples

WORKSHOP = "how-to/run-a-workshop.md"


def test_the_tutorial_leads_to_a_printable_bracket_and_its_file_is_the_same_brief(page):
    reader = Reader(page, TUTORIAL)
    steps.describe_the_bracket(reader)
    expect(page.locator(".brief-panel .note")).to_have_count(0)
    page.route("**/api/runs", start_a_short_run)
    steps.evolve_the_bracket(reader)

    run_id = re.search(r"/runs/(\w+)", page.url)[1]
    typed = tomllib.loads(page.request.get(f"/api/runs/{run_id}").json()["settings"]["brief"])
    written = tomllib.loads(examples(TUTORIAL, "toml")[0])
    assert typed.pop("material")["name"].lower() == written.pop("material")
    assert typed == written

    steps.open_the_best_bracket(reader)
    expect(page.locator(".measures")).to_contain_text("Deflection")
    expect(page.locator(".measures")).not_to_contain_text("Tipping margin")
    reader.press("Download…")
    reader.choose("Surface", "Blocky")
    expect(page.get_by_role("dialog")).to_contain_text("200 × 25 × 150 mm")
    with page.expect_download() as saved:
        reader.press("Download")
    bracket = trimesh.load(saved.value.path(), "stl")
    assert bracket.is_watertight and bracket.body_count == 1
    assert bracket.bounds.tolist() == [[0, 0, 0], written["size"]]
    # Laid on its side at y = 0, every face that looks down is on the bed.
    looks_down = bracket.face_normals[:, 1] < -0.5
    assert bracket.triangles_center[looks_down, 1].max() < 0.01


def test_the_workshop_guide_leads_to_a_room_with_two_voters(new_page):
    wall = new_page(**PROJECTOR, reduced_motion="reduce")
    host = Reader(wall, WORKSHOP)
    wall.goto("/")
    wall.get_by_text(host.named("Branching spheres")).click()
    host.press("Present")
    host.press("Make a link to vote")
    host.sees("Scan to vote")
    voters = [Reader(new_page(**PHONE), WORKSHOP) for _ in range(2)]
    for voter, name in zip(voters, ("Ann", "Ben"), strict=True):
        voter.page.goto(wall.locator(".address").inner_text())
        voter.control("textbox", "Your name").fill(name)
        voter.press("Save")
    expect(wall.locator(".names li")).to_have_text(["Ben", "Ann"])

    host.choose("A round closes", "when everyone here is done")
    pick([voter.page for voter in voters], 0, 2, 7)
    expect(wall.locator(".votes")).to_have_text(["1 vote", "1 vote"])
    for voter in voters:
        voter.press("I am done")
    host.sees("Round 2")

    host.press("Leave")
    host.sees("History")
    host.press("Share")
    host.press("Revoke this link")
    expect(wall.get_by_role("img", name="QR code of the link")).to_have_count(0)
