"""What happens when messages repeat or vanish, and when workers freeze, fail or die."""

from datetime import timedelta

import pytest
from django.utils import timezone

from evolution import evolve
from evolution.search.evolver import Evolver
from server.runs import slices
from server.runs.leases import MAX_LAPSES, Lease, reap
from server.runs.models import Run
from server.runs.queue import enqueue, huey
from tests.live import until


def let_leases_lapse():
    Run.objects.update(lease_until=timezone.now() - timedelta(seconds=1))


def die_holding_the_run():
    assert Lease.claim(*huey.dequeue().args)
    let_leases_lapse()
    reap()


def assert_undisturbed(owner, path):
    expected = evolve("table", seed=1, population=12, generations=8)
    assert owner.ok("GET", f"{path}/history") == expected.history
    run = owner.ok("GET", path)
    assert (run["state"], run["commands"]) == ("finished", expected.commands)


def test_a_duplicate_message_does_nothing(owner, work):
    path, run = owner.start(), Run.objects.get()
    for _ in range(3):
        enqueue(run.id, run.epoch, urgent=True)
    work(slices=4)
    assert owner.ok("GET", path)["generation"] == 0
    work()
    assert_undisturbed(owner, path)


def test_a_lost_message_is_sent_again_at_no_cost_to_the_run(owner, work):
    path = owner.start()
    for _ in range(2 * MAX_LAPSES):
        huey.flush()
        let_leases_lapse()
        reap()
    work()
    assert_undisturbed(owner, path)


def test_the_reaper_leaves_a_live_lease_alone(owner):
    owner.start()
    lease = Lease.claim(*huey.dequeue().args)
    reap()
    assert (huey.pending_count(), Run.objects.get().epoch) == (0, lease.epoch)


def test_a_worker_that_thaws_after_its_run_was_taken_over_stores_nothing(owner, work, monkeypatch):
    path, step = owner.start(), Evolver.step
    work(slices=2)

    def freeze_once(evolver):
        monkeypatch.setattr(Evolver, "step", step)
        let_leases_lapse()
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
    for _ in range(MAX_LAPSES):
        die_holding_the_run()
    run = owner.ok("GET", path)
    assert run["state"] == "failed"
    assert "3 times in a row at generation 3" in run["message"]
    owner.ok("POST", f"{path}/resume")
    work()
    assert_undisturbed(owner, path)


def test_deaths_with_progress_between_them_never_fail_a_run(owner, work):
    path = owner.start()
    for _ in range(2 * MAX_LAPSES):
        die_holding_the_run()
        work(slices=1)
    work()
    assert_undisturbed(owner, path)


def test_an_error_fails_only_its_own_run(owner, work):
    broken, sound = owner.start(), owner.start()
    work(slices=4)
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
    lease = Lease.claim(*huey.dequeue().args)
    first = Run.objects.get().lease_until
    with lease.heartbeat():
        assert until(lambda: Run.objects.get().lease_until > first, "a heartbeat")


@pytest.mark.parametrize(("compiled", "said"), [(False, "Compiling"), (True, "")])
def test_a_run_says_when_it_waits_for_the_compiler(owner, work, monkeypatch, compiled, said):
    path, seen = owner.start(), []
    monkeypatch.setattr(slices, "is_compiled", lambda _: compiled)
    monkeypatch.setattr(slices, "warm_up", lambda _: seen.append(Run.objects.get().message))
    work(slices=1)
    assert [message[:9] for message in seen] == [said]
    assert owner.ok("GET", path)["message"] == ""
