"""Whether a data folder is in use. Each process holds a lock, which ends however it dies."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from evolution import InputError
from evolution.folders import data_folder


@contextmanager
def _at_the_door() -> Iterator[Path]:
    try:
        data_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder := data_folder() / "running").mkdir(exist_ok=True)
        with FileLock(folder / "door"):
            yield folder
    except OSError as error:
        raise InputError(f"cannot keep data in {data_folder()}: {error}") from None


def _locks_of_the_living(folder: Path) -> list[Path]:
    """Those of the dead are cleared away."""
    for path in folder.glob("*.lock"):
        with suppress(Timeout):
            with FileLock(path, timeout=0):
                pass
            path.unlink(missing_ok=True)
    return list(folder.glob("*.lock"))


@contextmanager
def using_data_folder() -> Iterator[None]:
    with ExitStack() as held:
        with _at_the_door() as folder:
            _locks_of_the_living(folder)
            held.enter_context(FileLock(folder / f"{secrets.token_hex(8)}.lock"))
        yield


@contextmanager
def alone_in_data_folder() -> Iterator[None]:
    with _at_the_door() as folder:
        if _locks_of_the_living(folder):
            raise InputError(f"Formgarden is running with {data_folder()}; stop it first")
        yield
