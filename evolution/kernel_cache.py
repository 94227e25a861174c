"""Where compiled kernels are kept, and when they are removed.

numba notices a change to the file that holds a kernel, but not to the files that it calls into.
So each module's kernels are kept in a folder named after the sources of all that it imports:

    kernels/<installation>/<module>-<digest of sources>/

An edit then recompiles only the modules that import the edited one.
"""

import hashlib
import json
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from evolution.folders import data_folder

UNUSED_DAYS = 30

_PACKAGE = Path(__file__).parent
_RECORD = "installation.json"  # Says whose a folder is. Its time is that of the last use.
_DIGEST_LENGTH = 16
_INSTALLATION_FOLDER = re.compile(rf"[0-9a-f]{{{_DIGEST_LENGTH}}}")
_MODULE_FOLDER = re.compile(rf"(?P<module>evolution[\w.]*)-[0-9a-f]{{{_DIGEST_LENGTH}}}")
_IMPORT = re.compile(r"^ *from (evolution[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def _digest(*parts: str) -> str:
    joined = "\0".join(parts).encode(errors="surrogateescape")
    return hashlib.sha256(joined).hexdigest()[:_DIGEST_LENGTH]


@cache
def _source_of(module: str) -> str | None:
    """Return the text of one of the engine's modules, or None if there is no such module."""
    top, *names = module.split(".")
    if top != _PACKAGE.name:
        return None
    path = _PACKAGE.joinpath(*names)
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        with suppress(OSError):
            return file.read_text(encoding="utf-8")
    return None


@cache
def _direct_imports(module: str) -> frozenset[str]:
    imported = set()
    for parent, names in _IMPORT.findall(_source_of(module) or ""):
        for name in re.findall(r"(\w+)(?: as \w+)?", re.sub("#.*", "", names)):
            is_module = name.islower() and _source_of(f"{parent}.{name}") is not None
            imported.add(f"{parent}.{name}" if is_module else parent)
    return frozenset(imported)


def with_imports(*modules: str) -> set[str]:
    """Return the modules, with all of the engine that they import directly or indirectly."""
    found = set(modules)
    waiting = list(modules)
    while waiting:
        new = _direct_imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


@cache
def _numba_version() -> str:
    return version("numba")  # Without importing it.


@cache
def sources_digest(*modules: str) -> str:
    """Return a digest of all that decides how these modules' kernels are compiled."""
    sources = (_source_of(module) or "" for module in sorted(with_imports(*modules)))
    return _digest(sys.version, _numba_version(), *sources)


@cache
def cache_folder() -> Path:
    """Return the folder of this copy of the engine, in this Python environment."""
    base = os.environ.get("NUMBA_CACHE_DIR") or data_folder() / "kernels"
    checks_bounds = os.environ.get("NUMBA_BOUNDSCHECK")
    return Path(base, _digest(str(_PACKAGE), sys.prefix, str(checks_bounds)))


def module_folder(module: str) -> Path:
    """Return the folder for the kernels that a module defines."""
    return cache_folder() / f"{module}-{sources_digest(module)}"


@contextmanager
def compile_lock(module: str, kernel: str, wait: bool = True) -> Iterator[bool]:
    """Keep other processes and threads from compiling a kernel. A thread may hold it twice.

    Yield False if another holds it and `wait` is False.
    """
    from filelock import FileLock, Timeout  # A warm start has no need of it.

    folder = module_folder(module)
    with ExitStack() as held:
        is_free = True
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock = FileLock(folder / f"{kernel}.lock", is_singleton=True)
            held.enter_context(lock.acquire(timeout=-1 if wait else 0, poll_interval=0.02))
        except Timeout:
            is_free = False
        except OSError:
            pass  # With no folder to share, there is nothing to wait for.
        yield is_free


def _is_abandoned(folder: Path) -> bool:
    """Whether another installation's folder is of no more use: it is gone, or long unused.

    Version 0.1.0 kept no record, but marked its folders with files that it touched at each use.
    """
    record = folder / _RECORD
    if record.exists():
        paths = json.loads(record.read_text(encoding="utf-8")).values()
        if not all(Path(path).exists() for path in paths):
            return True
    marks = [*folder.glob(_RECORD), *folder.glob("*.compiled"), *folder.glob("*.lock")]
    if not marks:
        return False  # It may be another program's, in a shared NUMBA_CACHE_DIR.
    last_use = max(mark.stat().st_mtime for mark in marks)
    return time.time() - last_use > UNUSED_DAYS * 24 * 3600


def remove_unused_folders() -> None:
    """Remove the kernels of sources that have since changed, and of abandoned installations."""
    own = cache_folder()
    with suppress(OSError):  # A cache that cannot be tidied can still be used.
        own.mkdir(parents=True, exist_ok=True)
        record = {"package": str(_PACKAGE), "environment": sys.prefix}
        (own / _RECORD).write_text(json.dumps(record), encoding="utf-8")
        for folder in own.iterdir():
            named = _MODULE_FOLDER.fullmatch(folder.name)
            if named and folder != module_folder(named["module"]):
                shutil.rmtree(folder, ignore_errors=True)
        for folder in own.parent.iterdir():
            with suppress(OSError, ValueError):  # Its owner may be writing its record just now.
                if _INSTALLATION_FOLDER.fullmatch(folder.name) and _is_abandoned(folder):
                    shutil.rmtree(folder, ignore_errors=True)
