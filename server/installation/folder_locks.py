"""Whether a data folder is in use. Each process holds a lock, which ends however it dies."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from evolution import InputError
from evolution.folders import data_folder


@contextmanager
def _guarding_locks() -> Iterator[Path]:
    """Yield the folder of the processes' locks, while no other process may add one."""
    try:
        data_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        folder = data_folder() / "running"
        folder.mkdir(exist_ok=True)
        with FileLock(folder / "door"):
            yield folder
    except OSError as error:
        raise InputError(f"cannot keep data in {data_folder()}: {error}") from None


def _remove_stale_locks(folder: Path) -> None:
    """Delete the lock files of processes that have died."""
    for path in folder.glob("*.lock"):
        with suppress(Timeout):
            with FileLock(path, timeout=0):
                pass
            path.unlink(missing_ok=True)


@contextmanager
def using_data_folder() -> Iterator[None]:
    """Mark the data folder as in use by this process, beside any others."""
    with ExitStack() as held:
        with _guarding_locks() as folder:
            _remove_stale_locks(folder)
            held.enter_context(FileLock(folder / f"{secrets.token_hex(8)}.lock"))
        yield


@contextmanager
def alone_in_data_folder() -> Iterator[None]:
    """Keep other processes out of the data folder, or raise `InputError` if one is using it."""
    with _guarding_locks() as folder:
        _remove_stale_locks(folder)
        if any(folder.glob("*.lock")):
            raise InputError(f"Formgarden is running with {data_folder()}; stop it first")
        yield
