from base64 import b64decode
from io import BytesIO

from PIL import Image


def test_an_atlas_lists_every_design_once_with_a_picture(owner, work):
    path = owner.start(search="atlas", axes="height,surface", population=30)
    work()
    atlas, listed = (owner.ok("GET", f"{path}/generations/8{part}") for part in ("/atlas", ""))
    assert sorted(cell["index"] for cell in atlas["cells"]) == list(range(len(listed["designs"])))
    across = atlas["axes"][0]
    for cell in atlas["cells"]:
        height = listed["designs"][cell["index"]]["measures"]["height"]
        assert cell["column"] == (height - across["low"]) // across["step"] < across["bins"]
    drawn = owner.ok("GET", f"{path}/generations/8/thumbnails?designs=3&designs=0")
    assert [each["index"] for each in drawn] == [3, 0] and drawn[0]["image"] != drawn[1]["image"]
    image = Image.open(BytesIO(b64decode(drawn[0]["image"].partition(",")[2])))
    assert image.size == (96, 96) and image.getchannel("A").getextrema() == (0, 255)
    for stray in (-1, 999):
        asked = f"{path}/generations/8/thumbnails?designs=0&designs={stray}"
        assert owner("GET", asked).status_code == 404


def test_ranges_filter_the_tiles_of_trade_offs(owner, work):
    at = owner.start(search="trade-offs", population=40, generations=15) + "/generations/15"
    work()
    points = owner.ok("GET", f"{at}/trade-offs")["points"]
    front = {point["index"] for point in points if point["front"] == 0}
    assert {tile["index"] for tile in owner.ok("GET", f"{at}/tiles?count=3")["tiles"]} <= front
    middle = sorted(point["values"][0] for point in points)[len(points) // 2]
    for low, high in ((0, middle), (middle + 1, 1600)):
        tiles = owner.ok("GET", f"{at}/tiles?within=surface:{low}..{high}")["tiles"]
        assert tiles and all(low <= tile["measures"]["surface"] <= high for tile in tiles)
    assert owner.ok("GET", f"{at}/tiles?within=surface:-9..-1")["tiles"] == []
    assert owner("GET", f"{at}/tiles?within=colour:1..2").json()["errors"][0]["field"] == "within"


def test_a_run_with_no_fitness_has_neither(owner, room):
    for part in ("atlas", "trade-offs"):
        assert owner("GET", f"{room}/generations/0/{part}").status_code == 409


def test_an_atlas_goes_on_after_a_fork_and_after_an_import(owner, work):
    path = owner.start(search="atlas")
    work()
    fork = owner.ok("POST", f"{path}/forks", {"generation": 8, "design": 1})["url"]
    copy = owner.ok("POST", "/imports/run", owner.download(f"{path}/file"))["url"]
    for each in (path, copy):
        owner.ok("POST", f"{each}/continue", {"generations": 4})
    work()
    one, other = (owner.ok("GET", f"{each}/generations/12/atlas") for each in (path, copy))
    assert one == other
    assert len(owner.ok("GET", f"{fork}/generations/8/atlas")["cells"]) > 1
