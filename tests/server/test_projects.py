from django.utils import timezone

from server.projects.models import Project
from server.records import KEPT_AFTER_DELETING
from server.runs.models import Run, StoredGeneration
from server.workers.loop import purge_deleted


def titles(caller):
    projects = caller.ok("GET", "/projects")
    return {project["title"]: [run["title"] for run in project["runs"]] for project in projects}


def test_runs_go_to_the_default_project_and_can_be_renamed_and_moved(owner):
    first, _ = owner.start(), owner.start()
    assert titles(owner) == {"My designs": ["Tables 2", "Tables"]}
    other = owner.ok("POST", "/projects", {"title": " Desks "})
    owner.ok("PATCH", first, {"title": "<b>Desk</b>", "project": other["id"]})
    owner.ok("PATCH", other["url"], {"title": "Study"})
    assert titles(owner) == {"My designs": ["Tables 2"], "Study": ["<b>Desk</b>"]}


def test_a_deleted_run_is_paused_and_comes_back_whole(owner, work):
    path = owner.start()
    work(slices=3)
    owner.ok("DELETE", path)
    work()
    assert owner("GET", path).status_code == 404
    assert [run["url"] for run in owner.ok("GET", "/deleted")["runs"]] == [path]
    restored = owner.ok("POST", f"{path}/restore")
    assert (restored["state"], restored["generation"]) == ("paused", 2)


def test_a_deleted_project_takes_its_runs_along_and_brings_them_back(owner):
    path = owner.start()
    [project] = owner.ok("GET", "/projects")
    owner.ok("DELETE", project["url"])
    assert (owner("GET", path).status_code, titles(owner)) == (404, {})
    owner.ok("POST", f"{project['url']}/restore")
    assert owner.ok("GET", path)["state"] == "paused"


def test_only_what_was_deleted_over_thirty_days_ago_is_purged(owner, work):
    old, recent, kept = (owner.start(generations=0) for _ in range(3))
    work()
    owner.ok("DELETE", old)
    Run.objects.exclude(deleted=None).update(deleted=timezone.now() - KEPT_AFTER_DELETING)
    owner.ok("DELETE", recent)
    purge_deleted()
    assert {run.url for run in Run.objects.all()} == {recent, kept}
    assert (StoredGeneration.objects.count(), Project.objects.count()) == (2, 1)
