import re

import pytest
from django.core.management import call_command
from django.test import Client

from server.api import api

OPEN = {"/api/guests", "/api/session", "/api/presets", "/api/examples"}
BODIES = {"continue_run": {"generations": 1}, "rename_project": {"title": "Mine"}}
ROUTES = [
    (method.upper(), path, operation["operationId"])
    for path, operations in api.get_openapi_schema()["paths"].items()
    for method, operation in operations.items()
    if path not in OPEN
]


@pytest.mark.parametrize(("method", "template", "operation"), ROUTES, ids=[r[2] for r in ROUTES])
def test_only_the_owner_gets_in(method, template, operation, owner, new_guest, anonymous, work):
    run = owner.ok("GET", owner.start())
    work(slices=1)
    thing = run["project_id"] if "/projects/" in template else run["id"]
    path = re.sub(r"\{\w+\}", "0", template.replace("{id}", thing)).removeprefix("/api")
    if operation.startswith("restore"):
        owner.ok("DELETE", path.removesuffix("/restore"))
    if operation == "continue_run":
        work()
    body = BODIES.get(operation, {})
    assert anonymous(method, path, body).status_code == 401
    if "{id}" in template:
        assert new_guest()(method, path, body).status_code == 404
        assert owner(method, path, body).status_code in (200, 204)


def test_a_stranger_lists_nothing_and_cannot_put_runs_into_a_project(owner, new_guest):
    project, stranger = owner.ok("GET", owner.start())["project_id"], new_guest()
    owner.ok("DELETE", owner.start())
    assert stranger.ok("GET", "/projects") == []
    assert stranger.ok("GET", "/deleted") == {"projects": [], "runs": []}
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
    assert browser.post("/api/session", headers=proof).status_code == 204
    assert browser.post("/api/projects", **body).status_code == 403
    assert browser.post("/api/projects", **body, headers=proof).status_code == 200
    browser.post("/api/session", headers=proof)
    assert [project["title"] for project in browser.get("/api/projects").json()] == ["Chairs"]


def test_the_migrations_match_the_models(capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out
