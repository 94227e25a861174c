"""Packing a task as bytes, doing it in a worker, and unpacking the reply.

A task carries its run's recipe: the problem, its settings and the user's fitness. So a worker needs
nothing but the same engine, and one that joins late or replaces another is of use at once.
"""

import hashlib
import marshal
import os
import pickle
import sys
import threading
import traceback
from contextlib import suppress
from functools import cache
from io import BytesIO
from pathlib import Path
from socket import gethostname
from time import perf_counter
from types import CodeType
from typing import Any, NamedTuple
from uuid import uuid4
from weakref import WeakValueDictionary

import cloudpickle
from cachetools import LRUCache

from evolution.errors import ProblemError
from evolution.plugins import PluginSource, run_source, source_of
from evolution.problems.user_code import RowError
from evolution.search.config import RunConfig, settings_model
from evolution.settings import check_settings
from evolution.spreading.assessor import Assessor, Method
from evolution.spreading.errors import RefusalError, SpreadingError

_RECIPES_KEPT = 4  # By each thread of a worker.
_LONG_RECIPE_BYTES = 100_000  # A longer one is only sent when a worker asks for it.

# The runs of this process. Its own threads use these, and so need nothing to be picklable.
_own_runs: WeakValueDictionary[tuple[int, str], Assessor] = WeakValueDictionary()
_of_thread = threading.local()


class _Recipe(NamedTuple):
    """What an `Assessor` is made from. The last two are pickled, unless there is a `refusal`."""

    refusal: str = ""
    plugin: PluginSource | None = None
    problem: bytes = b""  # Its class and its settings.
    fitness: bytes = b""


class Reply(NamedTuple):
    rows: list[Any]
    seconds: float
    lacks_recipe: bool = False
    error: Exception | None = None


@cache
def engine_version() -> str:
    """Return Python's version and a digest of the engine's sources, on which all must agree."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return f"engine {digest.hexdigest()[:12]} on Python {python}"


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Keeps the names of functions' files, which cloudpickle drops and tracebacks need."""

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def _pickled(value: object, subject: str) -> bytes:
    """Pickle a user's code: by value if workers could not import it, and failing that by name."""
    try:
        written = BytesIO()
        _Pickler(written).dump(value)
        return written.getvalue()
    except Exception as error:
        with suppress(Exception):
            return pickle.dumps(value)
        raise RefusalError(
            f"{subject} cannot be sent to another process ({type(error).__name__}: {error}). "
            "Let it open files, locks and connections itself, or use a ThreadPoolExecutor."
        ) from None


def _recipe_of(config: RunConfig) -> _Recipe:
    problem_type = type(config.problem)
    settings = config.settings.model_dump()
    try:
        problem = _pickled((problem_type, settings), f"The problem {problem_type.name}")
        fitness = _pickled(config.own_fitness, "The fitness")
    except RefusalError as error:
        return _Recipe(refusal=str(error))
    return _Recipe(plugin=source_of(problem_type), problem=problem, fitness=fitness)


def _assessor_from(recipe: _Recipe) -> Assessor:
    if recipe.refusal:
        raise RefusalError(recipe.refusal)
    subject = "problem"
    try:
        if recipe.plugin:
            run_source(recipe.plugin)
        problem_type, settings = pickle.loads(recipe.problem)
        problem = problem_type(check_settings(settings_model(problem_type), settings))
        subject = "fitness"
        return Assessor(problem, pickle.loads(recipe.fitness))
    except (Exception, SystemExit) as error:
        raise RefusalError(
            f"A worker on {gethostname()} could not load the {subject} "
            f"({type(error).__name__}: {error}). "
            "Every worker needs the modules and files that it uses."
        ) from error


def _assessor_for(run: str, digest: bytes, recipe: bytes | None) -> Assessor | None:
    """Return a run's assessor, making it on first use. None if that needs the missing recipe.

    Each thread of a worker has its own, since a user's code may not be safe with threads.
    """
    if own := _own_runs.get((os.getpid(), run)):
        return own
    kept: LRUCache[bytes, Assessor] = vars(_of_thread).setdefault("kept", LRUCache(_RECIPES_KEPT))
    if digest not in kept and recipe is not None:
        kept[digest] = _assessor_from(pickle.loads(recipe))
    return kept.get(digest)


def _do(run: str, digest: bytes, recipe: bytes | None, call: bytes) -> Reply:
    assessor = _assessor_for(run, digest, recipe)
    if assessor is None:
        return Reply([], 0, lacks_recipe=True)
    method, arguments = pickle.loads(call)
    started = perf_counter()
    rows = method(assessor, *arguments)
    return Reply(rows, perf_counter() - started)


def _failure(error: Exception) -> tuple[Any, ...]:
    """Return an error's class, its arguments and its pickled cause, which pickle would drop."""
    cause = None
    with suppress(Exception):
        cause = cloudpickle.dumps(error.__cause__)
    if isinstance(error, RowError):
        return RowError, (str(error), error.row), cause
    if isinstance(error, ProblemError | RefusalError):
        return type(error), (str(error),), cause
    described = "".join(traceback.format_exception(error))
    return SpreadingError, (f"A worker on {gethostname()} failed.\n\n{described}",), cause


def do_task(version: str, _nonce: str, *task: Any) -> bytes | str:
    """Do a task in a worker, and return the pickled reply, or in words why it refuses.

    Every version of the engine must keep this name, its first argument and its refusal.
    """
    if version != engine_version():
        return (
            f"A worker on {gethostname()} has another version of Formgarden: {engine_version()}, "
            f"where this run has {version}. Install the same on every worker, and restart them."
        )
    try:
        return pickle.dumps((_do(*task), None))
    except Exception as error:
        return pickle.dumps((None, _failure(error)))


def read_reply(sent: bytes | str) -> Reply:
    """Unpack what `do_task` has returned."""
    if isinstance(sent, str):
        return Reply([], 0, error=RefusalError(sent))
    reply, failure = pickle.loads(sent)
    if isinstance(reply, Reply):
        return reply
    error_type, arguments, cause = failure
    error = error_type(*arguments)
    with suppress(Exception):  # Not every exception can be unpickled. The message has its text.
        error.__cause__ = pickle.loads(cause)
    return Reply([], 0, error=error)


class _Call:
    """Calls `do_task` when it is unpickled."""

    def __init__(self, *arguments: object) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return do_task, self._arguments


class Packer:
    """Packs one run's tasks.

    A worker does a task by passing it to `pickle.loads`. All that lies between, such as Dask's
    scheduler, sees only bytes, and so needs neither the engine nor the user's code.
    """

    def __init__(self, config: RunConfig) -> None:
        self._run = uuid4().hex
        self._assessor = Assessor(config.problem, config.own_fitness)
        _own_runs[os.getpid(), self._run] = self._assessor
        self._recipe = pickle.dumps(_recipe_of(config))
        self._digest = hashlib.sha256(self._recipe).digest()

    def pack(self, method: Method, arguments: tuple[Any, ...], was_recipe_asked: bool) -> bytes:
        """Return the task of calling one of `Assessor`'s methods."""
        has_recipe = was_recipe_asked or len(self._recipe) < _LONG_RECIPE_BYTES
        recipe = self._recipe if has_recipe else None
        call = pickle.dumps((method, arguments))
        nonce = uuid4().hex  # Dask would answer a task that it has seen before from memory.
        return pickle.dumps(_Call(engine_version(), nonce, self._run, self._digest, recipe, call))
