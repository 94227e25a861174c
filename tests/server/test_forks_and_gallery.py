from io import BytesIO

import pytest
from PIL import Image

from evolution.examples import EXAMPLES
from server.runs.models import Run

MARKUP = '"><script>alert(1)</script>'


def publish(caller, path, generation=0, design=0, title="Fern"):
    body = {"generation": generation, "design": design, "title": title}
    return caller.ok("POST", f"{path}/publications", body)["url"]


def family(caller, path, generation, index):
    return caller.ok("GET", f"{path}/generations/{generation}/designs/{index}/family")["designs"]


def test_a_viewer_forks_a_generation_with_credit_and_it_outlives_its_source(owner, room, invite):
    owner.ok("PATCH", "/me", {"name": "Ann"})
    owner.breed(room, 0)
    viewer = invite(room, "view")
    fork = viewer.ok("POST", f"{room}/forks", {"generation": 1})
    credit = {"title": "Branching spheres", "author": "Ann", "generation": 1, "design": None}
    assert (fork["role"], fork["credit"]) == ("owner", credit | {"url": room})
    forms = owner.forms(room, 1)
    assert owner("GET", fork["url"]).status_code == 404

    owner.ok("DELETE", room)
    assert len(family(viewer, fork["url"], 0, 0)) == 1
    Run.objects.exclude(deleted=None).delete()
    assert viewer.forms(fork["url"], 0) == forms
    assert viewer.breed(fork["url"], 2)["credit"] == credit | {"url": None}


@pytest.mark.parametrize("search", ["genetic", "by-eye"])
def test_a_fork_of_one_design_takes_nothing_else(owner, work, search):
    path = owner.start(start_rules=EXAMPLES["hornby-table"].rules + "# private")
    work()
    fork = owner.ok("POST", f"{path}/forks", {"generation": 8, "design": 1, "search": search})
    work()
    assert "private" not in str(owner.ok("GET", fork["url"]))
    [first] = owner.ok("GET", f"{fork['url']}/generations/0")["designs"]
    assert first["fitness"] == owner.ok("GET", f"{path}/generations/8")["designs"][1]["fitness"]
    run = owner.ok("GET", fork["url"])
    assert (run["state"], run["generation"]) == (
        ("finished", 8) if search == "genetic" else ("waiting", 1)
    )


def test_a_family_tree_crosses_forks_and_links_only_what_the_caller_may_open(
    owner, room, new_guest
):
    owner.ok("PATCH", "/me", {"name": "Ann"})
    owner.breed(room, 2, 6)
    owner.ok("POST", f"{room}/return", {"generation": 1, "to": 0})
    owner.ok("POST", f"{room}/return", {"generation": 2, "to": 1})
    stranger = new_guest()
    fork = stranger.ok("POST", f"{publish(owner, room, 3, 4)}/forks", {})["url"]
    child, parent, *grandparents = family(stranger, fork, 1, 0)
    assert (child["parents"], sorted(parent["parents"])) == ([1], [2, 3])
    assert (child["url"], child["author"]) == (f"{fork}/generations/1/designs/0", None)
    assert (parent["url"], parent["author"], parent["generation"]) == (None, "Ann", 1)
    assert parent["form"]["cells"] == owner.forms(room, 1)[4]
    first = owner.forms(room, 0)
    assert [each["form"]["cells"] for each in grandparents] == [first[2], first[6]]


def test_a_long_family_comes_in_parts(owner, work):
    path = owner.start(generations=80, population=30)
    work()
    tree = owner.ok("GET", f"{path}/generations/80/designs/0/family?limit=5")
    generations = [each["generation"] for each in tree["designs"]]
    assert (len(generations), tree["more"]) == (5, True)
    assert generations == sorted(generations, reverse=True)


def test_publishing_shows_one_design_to_anyone_and_nothing_of_its_run(owner, room, anonymous):
    assert anonymous.ok("GET", "/gallery") == []
    url = publish(owner, room, design=3)
    assert publish(owner, room, design=3, title="Moss") == url
    assert [each["title"] for each in anonymous.ok("GET", "/gallery")] == ["Moss"]
    published = anonymous.ok("GET", url)
    assert published["design"]["form"]["cells"] == owner.forms(room, 0)[3]
    assert (published["mine"], owner.ok("GET", url)["mine"]) == (False, True)
    fork = owner.ok("POST", f"{room}/forks", {"generation": 0})["url"]
    of_fork = publish(owner, fork)
    public = [anonymous.ok("GET", path) for path in (url, of_fork, f"{of_fork}/family")]
    assert room.split("/")[-1] not in str(public)
    assert "Branching spheres" not in str(public)

    owner.ok("DELETE", room)
    assert anonymous("GET", url).status_code == 404
    owner.ok("POST", f"{room}/restore")
    owner.ok("DELETE", url)
    assert [each["url"] for each in anonymous.ok("GET", "/gallery")] == [of_fork]


@pytest.mark.parametrize("preset", ["breed", "breed-cubic", "breed-square", "breed-hex"])
def test_a_published_url_unfurls_with_its_title_as_text_and_a_picture(
    owner, work, client, built_frontend, preset
):
    path = owner.ok("POST", "/runs", {"preset": preset, "seed": 1})["url"]
    work()
    owner.ok("PATCH", "/me", {"name": MARKUP})
    url = publish(owner, path, title=MARKUP)
    html = client.get(url).text
    assert "<script>alert" not in html
    assert (
        '<meta property="og:title" content="&quot;&gt;&lt;script&gt;alert(1)&lt;/script&gt;">'
        in html
    )
    assert f'<meta property="og:image" content="http://testserver{url}/picture.png">' in html
    picture = Image.open(BytesIO(client.get(f"{url}/picture.png").content))
    counts = sorted(count for count, _ in picture.getcolors(10**6))
    assert picture.size == (1200, 630)
    assert sum(counts[:-1]) > 10_000  # Pixels that are not the background.
