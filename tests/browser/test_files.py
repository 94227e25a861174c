import re

import trimesh
from PIL import Image
from playwright.sync_api import expect

from tests.browser.steps import button, drawing, start_run

SYSTEMS = "Bare {\nAngle 7\nAxiom G+G\n}\nIsland {\nAngle 4\nAxiom F-F-F-F\nF=F-F+F+FF-F-F+F\n}\n"


def test_a_design_and_its_run_are_saved_and_the_run_is_opened_by_someone_else(page, new_page):
    start_run(page, Population=20, Generations=3)
    expect(page.locator(".status")).to_contain_text("Finished")
    button(page, "Save").click()
    with page.expect_download() as saved:
        page.get_by_role("link", name=re.compile("^Run file")).click()
    button(page, "Close").click()

    page.get_by_role("link", name="Open design").click()
    button(page, "Download…").click()
    page.get_by_label("Cell size").fill("2,5")
    with page.expect_download() as printed:
        button(page, "Download").click()
    assert re.fullmatch(r"tables-3-\d+\.stl", printed.value.suggested_filename)
    solid = trimesh.load(printed.value.path(), "stl")
    assert solid.is_volume and not (solid.extents.round(2) % 2.5).any()

    other = new_page()
    other.goto("/")
    other.get_by_label("Open a run file").set_input_files(printed.value.path())
    expect(other.get_by_text("this is not a run file")).to_be_visible()
    other.get_by_label("Open a run file").set_input_files(saved.value.path())
    expect(other.locator(".status")).to_contain_text("Generation 3 of 3")


def test_a_fractint_file_is_opened_translated_and_bred_from(page, tmp_path):
    (file := tmp_path / "mine.l").write_text(SYSTEMS, encoding="utf-16")
    page.goto("/editor")
    page.get_by_label("Open a file").set_input_files(file)
    expect(page.get_by_role("alert")).to_contain_text("nothing in it draws")
    page.get_by_label("Entry").select_option("Island")
    button(page, "Edit it in our language").click()
    expect(page.get_by_role("textbox", name="Rules")).to_contain_text("F -> F right F left F")
    button(page, "Breed from these rules").click()
    button(page, "Start").click()
    button(page, "Pick 1").click()
    button(page, "Breed").click()
    drawing(page.get_by_role("region", name="Designs of generation 1").locator("canvas").last)


def test_a_picture_is_previewed_as_an_outline_or_filled(page, tmp_path):
    picture = Image.new("L", (90, 60), 255)
    picture.paste(0, (15, 10, 75, 50))
    picture.paste(255, (16, 11, 74, 49))
    picture.save(file := tmp_path / "shape.png")
    page.goto("/papers")
    button(page, "Settings for Your own shape").click()
    page.get_by_label("Open a picture or CSV").set_input_files(file)
    expect(page.get_by_text("96 cells of 30 × 20")).to_be_visible()
    page.get_by_role("radiogroup", name="Read the picture as").get_by_text("Filled").click()
    expect(page.get_by_text("600 cells of 30 × 20")).to_be_visible()
