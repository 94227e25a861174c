"""Faults to inflict in an ordeal. Each mends its harm, and returns whether it struck work."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic, sleep

import psutil
import psycopg
import redis

from tests.cluster import Cluster
from tests.disks import filled
from tests.faults import Ordeal
from tests.live import PATIENCE_S, Server, until
from tests.set_ups import Default

Fault = Callable[[Ordeal], bool]

_NOTICED_WITHIN_S = 8


def _default(ordeal: Ordeal) -> Default:
    assert isinstance(ordeal.set_up, Default)
    return ordeal.set_up


def _cluster(ordeal: Ordeal) -> Cluster:
    assert isinstance(ordeal.set_up, Cluster)
    return ordeal.set_up


def _last_a_while(ordeal: Ordeal, least: float = 0.2, most: float = 1.3) -> None:
    """Sleep for between `least` and `most` leases."""
    sleep(ordeal.random.uniform(least, most) * ordeal.set_up.lease_s)


def _happens(condition: Callable[[], object]) -> bool:
    deadline = monotonic() + _NOTICED_WITHIN_S
    while not condition():
        if monotonic() > deadline:
            return False
        sleep(0.1)
    return True


def _held(ordeal: Ordeal) -> dict[int, str]:
    """Return the presets of the runs that workers hold, by the workers' process ids."""
    rows = ordeal.set_up.rows("SELECT worker, preset FROM runs_run WHERE held")
    return {int(worker.rpartition(":")[2]): preset for worker, preset in rows}


def _await_work(ordeal: Ordeal) -> None:
    until(lambda: _held(ordeal), "a worker to hold a run")


def _freeze_a_busy_worker(ordeal: Ordeal) -> tuple[Server, psutil.Process]:
    """Freeze a worker that is then seen to hold a run, and return its parent and itself."""

    def caught() -> tuple[Server, psutil.Process] | None:
        held = _held(ordeal)
        workers = [(each, child) for each in ordeal.set_up.workers for child in each.workers()]
        if busy := [(parent, worker) for parent, worker in workers if worker.pid in held]:
            parent, worker = ordeal.random.choice(busy)
            worker.suspend()
            if preset := _held(ordeal).get(worker.pid):
                ordeal.struck[preset] += 1
                return parent, worker
            worker.resume()
        return None

    return until(caught, "a worker to hold a run")


@contextmanager
def _frozen(*processes: psutil.Process) -> Iterator[None]:
    try:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()


def _a_busy_web(ordeal: Ordeal) -> Server:
    """Return a web process that has a client connected, while a run is worked on."""

    def has_client(web: Server) -> bool:
        port = int(web.url.rpartition(":")[2])
        return any(each.raddr and each.laddr.port == port for each in web.process.net_connections())

    _await_work(ordeal)
    busy = until(lambda: list(filter(has_client, ordeal.set_up.webs)), "a client")
    return ordeal.random.choice(busy)


def kill_a_worker(ordeal: Ordeal) -> bool:
    _, worker = _freeze_a_busy_worker(ordeal)
    worker.kill()
    return True


def kill_a_worker_and_its_parent(ordeal: Ordeal) -> bool:
    """In the default set-up, that is everything."""
    parent, _ = _freeze_a_busy_worker(ordeal)
    parent.kill()
    parent.start()
    return True


def freeze_a_worker(ordeal: Ordeal) -> bool:
    """It thaws after its lease has ended."""
    _, worker = _freeze_a_busy_worker(ordeal)
    with _frozen(worker):
        _last_a_while(ordeal, 1.1, 1.8)
    return True


def kill_a_web_process(ordeal: Ordeal) -> bool:
    """Any workers of its own are left to notice, while the next one starts."""
    web = _a_busy_web(ordeal)
    killed = web.process
    killed.kill()
    killed.wait(PATIENCE_S)
    web.start()
    killed.stdout.close()
    return True


def freeze_a_web_process(ordeal: Ordeal) -> bool:
    with _frozen(_a_busy_web(ordeal).process):
        _last_a_while(ordeal)
    return True


def damage_the_queue_file(ordeal: Ordeal) -> bool:
    """Delete, cut or overwrite it and its log. It has struck once the server has made another."""
    _await_work(ordeal)
    queue = _default(ordeal).server.data / "queue.sqlite3"
    how = ordeal.random.choice(["delete", "cut", "overwrite"])
    with queue.open("rb"):  # While it is open, no new file can be given its inode.
        damaged = queue.stat().st_ino
        for file in filter(Path.exists, (queue, Path(f"{queue}-wal"))):
            size = file.stat().st_size
            if how == "delete":
                file.unlink()
            else:
                file.write_bytes(ordeal.random.randbytes(size if how == "overwrite" else size // 3))
        ordeal.start_run("table", population=4, elites=1, generations=0)  # It sends a wake-up.
        with suppress(FileNotFoundError):
            return _happens(lambda: queue.exists() and queue.stat().st_ino != damaged)
    return False


def hold_sqlites_lock(ordeal: Ordeal) -> bool:
    with _default(ordeal).connect("rw") as database:
        database.execute("BEGIN EXCLUSIVE")
        if not _held(ordeal):
            return False
        _last_a_while(ordeal)
    return True


def fill_sqlites_disk(ordeal: Ordeal) -> bool:
    """It has struck once a request has been refused for it, or a run paused."""
    _await_work(ordeal)
    is_noticed = _noticing_a_full_disk(ordeal)
    with filled(_default(ordeal).server.data):
        has_struck = _happens(is_noticed)
        _last_a_while(ordeal, 0, 0.7)
    return has_struck


def _noticing_a_full_disk(ordeal: Ordeal) -> Callable[[], bool]:
    refused = ordeal.refusals.count(507)
    pauses = ordeal.pauses
    return lambda: ordeal.refusals.count(507) > refused or ordeal.pauses > pauses


def _revive_postgresql(cluster: Cluster) -> None:
    """Wait for it to recover by itself, or start it if it has given up, as its host would."""

    def is_back() -> object:
        if cluster.postgres.process.poll() is not None:
            cluster.postgres.start()
        with suppress(psycopg.OperationalError):
            return cluster.rows("SELECT 1")
        return False

    until(is_back, "PostgreSQL")


def fill_postgresqls_disk(ordeal: Ordeal) -> bool:
    """It has struck once a request has been refused for it, a run paused, or PostgreSQL ended."""
    _await_work(ordeal)
    cluster = _cluster(ordeal)
    is_noticed = _noticing_a_full_disk(ordeal)
    with filled(cluster.postgres.folder):
        has_struck = _happens(lambda: is_noticed() or cluster.postgres.process.poll() is not None)
        _last_a_while(ordeal, 0, 0.7)
    _revive_postgresql(cluster)
    return has_struck


def fill_postgresqls_disk_until_it_panics(ordeal: Ordeal) -> bool:
    """Also use up the spare files of its write-ahead log, without which it cannot go on."""
    _await_work(ordeal)
    cluster = _cluster(ordeal)
    has_struck = False
    with psycopg.connect(cluster.postgres.url, autocommit=True) as database:
        with filled(cluster.postgres.folder):
            try:
                for _ in range(100):
                    database.execute("SELECT pg_logical_emit_message(true, 'filler', '')")
                    database.execute("SELECT pg_switch_wal()")
            except psycopg.OperationalError:
                has_struck = database.broken
            _last_a_while(ordeal, 0, 0.7)
        _revive_postgresql(cluster)
    return has_struck


def restart_postgresql(ordeal: Ordeal) -> bool:
    """SIGQUIT is a crash, from which it has to recover."""
    _await_work(ordeal)
    postgres = _cluster(ordeal).postgres
    postgres.stop(ordeal.random.choice([signal.SIGINT, signal.SIGQUIT]))
    _last_a_while(ordeal, 0)
    postgres.start()
    return True


def freeze_postgresql(ordeal: Ordeal) -> bool:
    _await_work(ordeal)
    parent = psutil.Process(_cluster(ordeal).postgres.process.pid)
    with _frozen(parent, *parent.children()):
        _last_a_while(ordeal)
    return True


def drop_postgresqls_connections(ordeal: Ordeal) -> bool:
    _await_work(ordeal)
    dropped = ordeal.set_up.rows(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE backend_type = 'client backend' AND pid != pg_backend_pid()"
    )
    return (True,) in dropped


def lock_postgresqls_runs(ordeal: Ordeal) -> bool:
    with psycopg.connect(_cluster(ordeal).postgres.url) as database:
        database.execute("LOCK TABLE runs_run IN EXCLUSIVE MODE")
        _last_a_while(ordeal)
        return bool(database.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchall())


def _redis_is_in_use(ordeal: Ordeal) -> bool:
    _await_work(ordeal)
    with redis.Redis.from_url(_cluster(ordeal).redis.url) as client:
        return _happens(lambda: len(client.client_list()) > 1)


def restart_redis_empty(ordeal: Ordeal) -> bool:
    is_in_use = _redis_is_in_use(ordeal)
    service = _cluster(ordeal).redis
    service.stop(signal.SIGKILL)
    _last_a_while(ordeal, 0)
    service.start()
    return is_in_use


def freeze_redis(ordeal: Ordeal) -> bool:
    is_in_use = _redis_is_in_use(ordeal)
    with _frozen(psutil.Process(_cluster(ordeal).redis.process.pid)):
        _last_a_while(ordeal)
    return is_in_use


def drop_redis_connections(ordeal: Ordeal) -> bool:
    is_in_use = _redis_is_in_use(ordeal)
    with redis.Redis.from_url(_cluster(ordeal).redis.url) as client:
        return is_in_use and bool(client.client_kill_filter(_type="normal", skipme=True))
