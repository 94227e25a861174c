"""How the web process spreads out a rush of requests, of handshakes and of large messages."""

import asyncio

import pytest

from server.web.admission import Admission, step_aside
from server.web.sockets.pacing import Pacer
from server.web.sockets.threads import Batches


@pytest.fixture(autouse=True)
def _database():
    """None is needed."""


def within_a_minute(work):
    return asyncio.run(asyncio.wait_for(work(), 60))


def test_a_vote_does_not_wait_behind_a_rush_of_reads():
    admission = Admission(width=2, hold_s=600)
    inside, order, crowding = set(), [], []

    async def request(name):
        async with admission.place(is_read=name != "vote"):
            inside.add(name)
            order.append(name)
            await asyncio.sleep(0)
            crowding.append(len(inside))
            inside.remove(name)

    async def rush():
        await asyncio.gather(*map(request, [*range(50), "vote"]))

    within_a_minute(rush)
    assert max(crowding) == 2
    assert order.index("vote") <= 3
    assert [name for name in order if name != "vote"] == list(range(50))


@pytest.mark.parametrize(("hold_s", "steps_aside"), [(0.001, False), (600, True)])
def test_a_long_request_keeps_nobody_out(hold_s, steps_aside):
    admission = Admission(width=1, hold_s=hold_s)
    order = []

    async def long(quick_is_done):
        async with admission.place(is_read=True):
            if steps_aside:
                await asyncio.to_thread(step_aside)
            await quick_is_done.wait()
            order.append("long")

    async def quick(is_done):
        async with admission.place(is_read=True):
            order.append("quick")
            is_done.set()

    async def both():
        is_done = asyncio.Event()
        await asyncio.gather(long(is_done), quick(is_done))

    within_a_minute(both)
    assert order == ["quick", "long"]


def test_those_who_ask_together_share_a_batch_and_its_failure():
    sizes = []

    def invert(numbers):
        sizes.append(len(numbers))
        return [1 / number for number in numbers]

    async def ask():
        batches = Batches(invert)
        return await asyncio.gather(*map(batches.ask, range(252)), return_exceptions=True)

    answers = within_a_minute(ask)
    assert sizes == [250, 2]
    assert {type(answer) for answer in answers[:250]} == {ZeroDivisionError}
    assert answers[250:] == [1 / 250, 1 / 251]


def test_a_class_gets_its_room_at_once_and_a_hall_in_turn():
    pacer = Pacer()
    assert max(pacer.book(5_000, now=0) for _ in range(40)) <= 0
    turns = [pacer.book(90_000, now=100) for _ in range(1000)]
    assert turns == sorted(turns)
    assert turns[0] <= 100 and 102 < turns[-1] < 105
