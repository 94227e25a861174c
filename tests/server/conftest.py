"""The server inside the test's own process, with the test playing the worker."""

import pytest
from asgiref.sync import async_to_sync
from django.db.models.signals import post_migrate
from django.test import Client

from server.installation import rates
from server.installation.queue import huey
from server.workers.slices import work_one_slice

SMALL = {"population": 12, "generations": 8}

# Django's own permissions are not used, and it would make them all again after each test.
post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")


class Caller:
    def __init__(self, client, **headers):
        self.client, self.headers = client, headers

    def __call__(self, method, path, body=None):
        send = getattr(self.client, method.lower())
        sent = {} if method == "GET" else {"data": body, "content_type": "application/json"}
        return send(f"/api{path}", headers=self.headers, **sent)

    def ok(self, method, path, body=None):
        response = self(method, path, body)
        assert response.status_code in (200, 204), response.content
        return response.json() if response.content else None

    def download(self, path):
        response = self("GET", path)
        assert response.status_code == 200, response.content

        async def gather():
            return b"".join([chunk async for chunk in response.streaming_content])

        return async_to_sync(gather)() if response.streaming else response.content

    def breed(self, path, *designs, **options):
        """Pick designs of the current generation and breed; returns the run."""
        generation = self.ok("GET", path)["generation"]
        self.ok("POST", f"{path}/votes", {"generation": generation, "designs": designs})
        return self.ok("POST", f"{path}/breed", {"generation": generation, **options})

    def forms(self, path, generation):
        tiles = self.ok("GET", f"{path}/generations/{generation}/tiles")["tiles"]
        return [tile["form"]["cells"] for tile in tiles]

    def start(self, seed=1, **settings):
        """Returns the run's path."""
        body = {"preset": "table", "seed": seed, "settings": SMALL | settings}
        return self.ok("POST", "/runs", body)["url"]


@pytest.fixture(autouse=True)
def _database(transactional_db):
    huey.flush()
    rates.in_memory.storage.reset()


@pytest.fixture
def new_guest():
    def create():
        client = Client(enforce_csrf_checks=True)
        return Caller(client, Authorization=f"Bearer {client.post('/api/guests').json()['token']}")

    return create


@pytest.fixture
def owner(new_guest):
    return new_guest()


@pytest.fixture
def room(owner, work):
    """The path of a run that waits for picks in its first generation."""
    path = owner.ok("POST", "/runs", {"preset": "breed", "seed": 1})["url"]
    work()
    return path


@pytest.fixture
def invite(owner, new_guest):
    def member(path, role, name=None):
        guest, link = new_guest(), owner.ok("POST", f"{path}/links", {"role": role})
        guest.ok("POST", f"{path}/join", {"key": link["key"], "name": name})
        guest.link = link
        return guest

    return member


@pytest.fixture
def anonymous():
    return Caller(Client(enforce_csrf_checks=True))


@pytest.fixture
def work(monkeypatch):
    """Works until no run waits, or for so many slices of one generation each."""

    def through(slices=None):
        with monkeypatch.context() as patch:
            if slices is not None:
                patch.setattr("server.workers.slices.LONGEST_SLICE_S", 0)
                patch.setattr("server.workers.slices.BATCH_S", 0)
            for _ in range(10_000 if slices is None else slices):
                if not work_one_slice():
                    break

    return through
