"""What happens when messages vanish, and when workers freeze, fail or die."""

import os
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from evolution import evolve
from evolution.search.evolver import Evolver
from server.installation.queue import take_wake_up
from server.runs.models import Run, StoredGeneration
from server.workers import slices
from server.workers.leases import MAX_LOST_LEASES, Lease, reap, reap_after
from tests.live import until


def let_leases_expire():
    Run.objects.update(lease_until=timezone.now() - timedelta(seconds=1))


def die_holding_the_run():
    assert Lease.claim_next()
    let_leases_expire()
    reap()


def assert_undisturbed(owner, path):
    expected = evolve("table", seed=1, population=12, generations=8)
    assert owner.ok("GET", f"{path}/history") == expected.history
    run = owner.ok("GET", path)
    assert (run["state"], run["commands"]) == ("finished", expected.commands)


def test_a_run_is_held_by_one_worker_at_a_time(owner):
    owner.start()
    assert Lease.claim_next()
    assert Lease.claim_next() is None


def test_a_start_calls_one_worker_and_a_lost_call_costs_nothing(owner, work):
    path = owner.start()
    assert [take_wake_up(), take_wake_up()] == [True, False]
    work()
    assert_undisturbed(owner, path)


def test_the_reaper_leaves_a_live_lease_alone(owner):
    owner.start()
    lease = Lease.claim_next()
    reap()
    reap_after(os.getpid() + 1, "exited")
    assert (Run.objects.get().held, Run.objects.get().epoch) == (True, lease.epoch)


def test_an_outage_is_not_held_against_a_run(owner, work, monkeypatch):
    path, create = owner.start(), StoredGeneration.objects.bulk_create
    outages = [OperationalError("the connection is lost")] * 2 * MAX_LOST_LEASES

    def unreliable(rows):
        if outages:
            raise outages.pop()
        return create(rows)

    monkeypatch.setattr(StoredGeneration.objects, "bulk_create", unreliable)
    work()
    assert not outages
    assert_undisturbed(owner, path)


def test_a_worker_that_thaws_after_its_run_was_taken_over_stores_nothing(owner, work, monkeypatch):
    path, step = owner.start(), Evolver.step
    work(slices=2)

    def freeze_once(evolver):
        monkeypatch.setattr(Evolver, "step", step)
        let_leases_expire()
        reap()
        work(slices=3)
        return step(evolver)

    monkeypatch.setattr(Evolver, "step", freeze_once)
    work(slices=1)
    assert owner.ok("GET", path)["generation"] == 4
    work()
    assert_undisturbed(owner, path)


def test_a_run_that_keeps_killing_workers_fails_with_the_reason_and_can_be_resumed(owner, work):
    path = owner.start()
    work(slices=3)
    for _ in range(MAX_LOST_LEASES):
        die_holding_the_run()
    run = owner.ok("GET", path)
    assert run["state"] == "failed"
    assert f"{MAX_LOST_LEASES} times in a row at generation 3" in run["message"]
    owner.ok("POST", f"{path}/resume")
    work()
    assert_undisturbed(owner, path)


def test_deaths_with_progress_between_them_never_fail_a_run(owner, work):
    path = owner.start()
    for _ in range(MAX_LOST_LEASES + 1):
        die_holding_the_run()
        work(slices=1)
    work()
    assert_undisturbed(owner, path)


def test_an_error_fails_only_its_own_run(owner, work):
    broken, sound = owner.start(), owner.start()
    while owner.ok("GET", broken)["generation"] < 1:  # A slow slice changes whose turn is next.
        work(slices=1)
    Run.objects.get(id=broken.split("/")[-1]).generations.filter(number=1).update(data=b"FGEN\1\0?")
    work()
    run = owner.ok("GET", broken)
    assert run["state"] == "failed"
    assert "damaged" in run["message"]
    assert owner.ok("GET", f"{broken}/generations/0")["designs"]
    assert_undisturbed(owner, sound)


def test_the_heartbeat_keeps_a_lease_through_slow_work(owner, settings):
    settings.LEASE_S = 0.2
    owner.start()
    lease = Lease.claim_next()
    first = Run.objects.get().lease_until
    with lease.heartbeat():
        assert until(lambda: Run.objects.get().lease_until > first, "a heartbeat")


@pytest.mark.parametrize(("compiled", "said"), [(False, "Compiling"), (True, "")])
def test_a_run_says_when_it_waits_for_the_compiler(owner, work, monkeypatch, compiled, said):
    path, seen = owner.start(), []
    monkeypatch.setattr(slices, "is_compiled", lambda *_: compiled)
    monkeypatch.setattr(slices, "warm_up", lambda *_: seen.append(Run.objects.get().message))
    work(slices=1)
    assert {message[:9] for message in seen} == {said}
    assert owner.ok("GET", path)["message"] == ""
