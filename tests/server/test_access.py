import re

import pytest
from django.core.management import call_command
from django.test import Client

from evolution.plugins import load_file
from server.actions import control
from server.runs.models import Run
from server.web.api import api
from tests.live import ROOT
from tests.manual import canopy_file

CALLERS = ["anonymous", "stranger", "view", "vote", "edit", "owner"]  # Each may do more.
LEAST = {
    "anonymous": "create_guest list_presets get_preset_picture list_examples list_gallery "
    "get_published get_published_family list_ready_made list_published_files "
    "get_preset download_published get_published_stresses get_published_sunlight list_materials "
    "get_published_readable",
    "stranger": "get_me choose_name create_account sign_in grow_rules cut_boxes reveal_subshapes "
    "check_brief estimate_brief import_brief import_mesh list_projects create_project "
    "import_outline import_neighbours list_grown_files download_grown "
    "list_deleted empty_deleted list_shared import_run import_rules import_target import_boxes "
    "start_run start_study join_run fork_published",
    "view": "get_run get_history get_generation get_tiles get_design get_stage get_family "
    "list_files download_design download_sheet download_run "
    "get_stresses get_sunlight get_taste get_readable "
    "get_shortlist fork_shortlist get_atlas get_trade_offs get_thumbnails "
    "download_rules get_operators get_room "
    "list_favourites list_rounds list_publications fork_run list_stars",
    "vote": "vote vote_briefly star_design unstar_design",
    "edit": "change_run pause_run resume_run stop_run continue_run change_settings arrange_room "
    "set_pins breed reroll return_to step_in remove_star",
    "owner": "delete_run restore_run list_links create_link revoke_link publish unpublish "
    "get_project rename_project delete_project restore_project list_project_stars "
    "get_study rename_study pause_study resume_study delete_study restore_study",
}
LEAST_FOR = {name: caller for caller, names in LEAST.items() for name in names.split()}
# These depend on the CSRF token and not on who asks; they are tested below.
ROUTES = {
    operation["operationId"]: (method.upper(), path.removeprefix("/api"))
    for path, operations in api.get_openapi_schema()["paths"].items()
    for method, operation in operations.items()
    if path != "/api/session"
}
ROUND = {"generation": 1}
BODIES = {
    "choose_name": {"name": "A"},
    "sign_in": {"username": "there", "password": "a long phrase"},
    **{name: {"rules": "start F"} for name in ("grow_rules", "list_grown_files", "download_grown")},
    "create_project": {"title": "A"},
    "rename_project": {"title": "A"},
    "rename_study": {"title": "A"},
    "start_study": {"preset": "table", "setting": "elites", "values": [1], "seeds": 1},
    "cut_boxes": {"boxes": "two-squares"},
    "check_brief": {"text": ""},
    "estimate_brief": {"text": (ROOT / "tests/fixtures/briefs/cantilever.toml").read_text("utf-8")},
    "import_brief": b"kind = 1",
    "import_mesh": b"v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
    **dict.fromkeys(
        ("import_outline", "import_neighbours"),
        b'{"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [0, 9], [0, 0]]]}',
    ),
    "reveal_subshapes": {"settings": {}},
    "import_target": b"0,1\n1,1",
    "import_boxes": b"0,0,2,2\n1,1,3,3",
    "start_run": {"preset": "breed"},
    "continue_run": {"generations": 1},
    "create_link": {"role": "view"},
    "publish": {**ROUND, "design": 0, "title": "A"},
    "fork_shortlist": {"designs": [ROUND | {"index": 0}]},
    "return_to": {**ROUND, "to": 0},
    **dict.fromkeys(("vote", "vote_briefly", "set_pins"), ROUND | {"designs": [0]}),
    **dict.fromkeys(("breed", "reroll", "fork_run"), ROUND),
}


def test_every_route_has_a_least_caller():
    assert LEAST_FOR.keys() == ROUTES.keys()


def refusal_for(caller, operation):
    if caller == "anonymous":
        return 401
    if operation == "unpublish":
        return 403  # That it exists is public.
    is_hidden = (
        caller == "stranger" or re.search("project|study", operation) or operation == "restore_run"
    )
    return 404 if is_hidden else 403


@pytest.mark.parametrize("operation", ROUTES)
def test_each_caller_gets_in_or_is_refused(
    operation, owner, invite, new_guest, anonymous, work, own_registry, tmp_path
):
    (method, template), least = ROUTES[operation], CALLERS.index(LEAST_FOR[operation])
    if operation == "sign_in":
        new_guest().ok("POST", "/accounts", BODIES["sign_in"])
    if operation == "get_preset":
        template = template.replace("{name}", "table")
    if operation == "get_preset_picture":
        load_file(canopy_file(tmp_path))
        template = template.replace("{name}", "canopy")
    if operation == "import_outline":
        template += "?unit=m" + "&cell=1" * 3
    if operation == "import_neighbours":
        template += "?unit=m&height=9" + "&size=9" * 3
    if operation == "import_mesh":
        template += "?name=a.obj&unit=mm" + "&size=9&cell=1" * 3

    def prepare(names):
        """Return a new run's callers of these names, and the address and body to try."""
        path = owner.start(search="by-eye")
        work()
        owner.breed(path, 0)
        owner.ok("POST", f"{path}/votes", ROUND | {"designs": [1]})
        link = owner.ok("POST", f"{path}/links", {"role": "view"})
        thing = path.split("/")[-1]
        if "/projects/" in template:
            thing = owner.ok("GET", path)["project_id"]
        elif "/studies/{" in template:
            thing = owner.ok("POST", "/studies", BODIES["start_study"])["id"]
        elif "/gallery/" in template:
            thing = owner.ok("POST", f"{path}/publications", BODIES["publish"])["id"]
        others = {"anonymous": anonymous, "stranger": new_guest(), "owner": owner}
        callers = {name: others.get(name) or invite(path, name) for name in names}
        url = template.replace("{id}", thing).replace("{link}", link["id"])
        if "{star}" in url:
            starred = owner.ok("PUT", f"{path}/generations/0/designs/0/star", {})
            url = url.replace("{star}", starred["stars"][0]["id"])
        url = re.sub(r"\{\w+\}", "0", url)
        url = url.replace("files/0", "files/png").replace("0.csv", "history.csv")
        if operation.startswith("restore"):
            owner.ok("DELETE", url.removesuffix("/restore"))
        if before := {"continue_run": "stop", "pause_run": "resume"}.get(operation):
            owner.ok("POST", f"{path}/{before}")
        body = {
            "join_run": {"key": link["key"]},
            "import_run": operation == "import_run" and owner.download(f"{path}/file"),
        }.get(operation, BODIES.get(operation, {}))
        return callers, url, body

    callers, url, body = prepare(CALLERS)
    for rank, name in enumerate(CALLERS):
        if rank > least and method != "GET" and "{" in template:
            # The caller before may have changed or removed what the address names.
            control.pause_all(Run.objects.all())
            callers, url, body = prepare([name])
        if operation == "create_account":
            body = {"username": name, "password": "a long phrase"}
        status = callers[name](method, url, body).status_code
        is_report = operation.endswith(("stresses", "sunlight"))
        let_in = (409,) if is_report else (200, 204)  # Tables have neither.
        assert status in (let_in if rank >= least else (refusal_for(name, operation),)), name


def test_only_the_owner_moves_a_run(owner, room, invite):
    editor = invite(room, "edit")
    theirs = editor.ok("POST", "/projects", {"title": "Mine now"})["id"]
    assert editor("PATCH", room, {"project": theirs}).status_code == 403


def test_a_stranger_lists_nothing_and_cannot_put_runs_into_a_project(owner, new_guest):
    project, stranger = owner.ok("GET", owner.start())["project_id"], new_guest()
    owner.ok("DELETE", owner.start())
    assert stranger.ok("GET", "/projects") == []
    assert stranger.ok("GET", "/deleted") == {"projects": [], "runs": [], "studies": []}
    assert stranger("POST", "/runs", {"preset": "table", "project": project}).status_code == 404
    assert stranger("PATCH", stranger.start(), {"project": project}).status_code == 404


def test_a_made_up_token_is_refused(client):
    assert client.get("/api/projects", headers={"Authorization": "Bearer é"}).status_code == 401


def test_a_browser_stays_one_guest_and_must_send_the_csrf_token(built_frontend):
    browser = Client(enforce_csrf_checks=True)
    browser.get("/")
    proof = {"X-CSRFToken": browser.cookies["csrftoken"].value}
    body = {"data": {"title": "Chairs"}, "content_type": "application/json"}
    assert browser.post("/api/session").status_code == 403
    assert browser.post("/api/session", headers=proof).status_code == 200
    assert browser.post("/api/projects", **body).status_code == 403
    assert browser.post("/api/projects", **body, headers=proof).status_code == 200
    browser.post("/api/session", headers=proof)
    assert [project["title"] for project in browser.get("/api/projects").json()] == ["Chairs"]
    assert browser.delete("/api/session").status_code == 403


def test_the_migrations_match_the_models(capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out
