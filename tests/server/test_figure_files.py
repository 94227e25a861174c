"""The files of figures, over the API."""

import io

import trimesh


def test_a_bred_plant_is_printed_as_one_closed_piece(owner, work):
    path = owner.ok("POST", "/runs", {"preset": "breed-plants", "seed": 1})["url"]
    work()
    owner.breed(path, 0, 1)
    files = f"{path}/generations/1/designs/4/files"
    made = owner.ok("GET", f"{files}?size=30")
    assert made["pieces"] == 1 and round(max(made["size"])) == 30
    assert "csv" in {each["extension"] for each in made["formats"]}
    solid = trimesh.load(io.BytesIO(owner.download(f"{files}/stl?size=30")), "stl")
    assert solid.is_volume and solid.body_count == 1
    assert owner.download(f"{files}/csv").decode("utf-8-sig").startswith("x,y,z")
    assert owner("GET", f"{files}/stl?min_thickness=0.001").status_code == 422


def test_pasted_rules_are_plotted_without_a_run(owner):
    body = {"rules": "axiom F\nangle 90\niterations 2\nF=F+F-F-F+F"}
    assert owner.ok("POST", "/grow/files?lines=true&size=90", body)["cell_size"] == 10
    drawing = owner("POST", "/grow/files/svg?lines=true", body)
    assert drawing.content.count(b"<path") == 1 and b'fill="none"' in drawing.content
    assert owner("POST", "/grow/files/ifc", body).status_code == 404
