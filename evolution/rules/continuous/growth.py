"""Growing a continuous system into a figure, within caps."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evolution.arrays import Int32Array, UInt64Array
from evolution.geometry.figure import DEFAULT_PALETTE, SEGMENT_COLUMNS, Figure
from evolution.numerals import counted
from evolution.randomness import streams_for
from evolution.rules.continuous import commands, polygons, pose
from evolution.rules.continuous.census import Census, take_census
from evolution.rules.continuous.compiler import NOTHING, START_SIGNATURE, Compiled, compile_system
from evolution.rules.continuous.matching import Word, Workspace, index_word
from evolution.rules.continuous.plain_turtle import is_plain, walk_plainly
from evolution.rules.continuous.rewriting import PAST_A_CAP, rewrite
from evolution.rules.continuous.syntax import System
from evolution.rules.continuous.turtle import walk
from evolution.rules.limits import MAX_NESTING, MAX_OPERATORS, MAX_PARAMETERS, MAX_REWRITES

MAX_SEGMENTS = 2_000_000
MAX_SYMBOLS = 16_000_000
MAX_DEPTH = 100_000

_FIRST_CAPACITY = 40_000
_CALLS_PER_SYMBOL = 4
_LEAST_CALLS = 1_000_000
# What the random streams of a system's seed are numbered, after those of its rewrites.
_START_STREAM, _DRAWING_STREAM, _TURTLE_STREAM = range(MAX_REWRITES, MAX_REWRITES + 3)


@dataclass(frozen=True)
class Caps:
    """What a figure may use. `max_segments` also bounds the corners of its polygons."""

    max_segments: int = MAX_SEGMENTS
    max_symbols: int = MAX_SYMBOLS

    @property
    def max_calls(self) -> int:
        """The work of all rewrites: symbols read, rules tried, and steps of expressions."""
        return max(_CALLS_PER_SYMBOL * self.max_symbols, _LEAST_CALLS)


class Growth(NamedTuple):
    figure: Figure  # Empty unless it fits.
    rewrites: int
    commands: int
    notes: tuple[str, ...]
    fits: bool = True


class _Stage(NamedTuple):
    """The word after some rewrites."""

    word: Word
    rewrites: int
    calls: int


class _PastCapError(Exception):
    """Its text ends a sentence about the form."""


_NO_WORD = Word(np.empty(0, np.int32), np.empty(0))


class _Grower:
    def __init__(self, system: System, caps: Caps) -> None:
        self._system = system
        self._caps = caps
        self.compiled = compile_system(system)
        self._program = self.compiled.program
        rules = self._program.rules
        self._longest_successor = max(int((rules["end"] - rules["first"]).max()), 1)
        self._most_arguments = int(self._program.signatures["arity"].max())
        self._has_repeats = bool(self._program.repeat_ends.any())
        self._workspace = Workspace(
            value_starts=np.empty(0, np.int32),
            partners=np.empty(0, np.int32),
            parameters=np.empty((2 * MAX_NESTING + 1) * MAX_PARAMETERS),
            stack=np.empty(MAX_OPERATORS + 2),
            repeats=np.empty((MAX_NESTING + 1, 2), np.int64),
            stream=np.empty(1, np.uint64),
            calls=np.zeros(1, np.int64),
        )

    def _stream(self, number: int) -> UInt64Array:
        return streams_for(self._system.seed, number, 1).ravel()

    def _capacities(self, word: Word) -> Iterator[int]:
        """Yield ever larger counts of symbols to make room for, the last of which is enough.

        Repeats leave a word's length open, and making room for the cap each time would be slow.
        """
        most = self._caps.max_symbols
        if not self._has_repeats:
            yield min(len(word.tokens) * self._longest_successor, most)
            return
        capacity = max(_FIRST_CAPACITY, 4 * len(word.tokens))
        while capacity < most:
            yield capacity
            capacity *= 8
        yield most

    def _apply(self, table: Int32Array, stage: _Stage, stream_number: int) -> _Stage:
        """Return the stage after one pass with a table of rules, or raise `_PastCapError`."""
        caps = self._caps
        tokens = stage.word.tokens
        workspace = self._workspace
        if len(self._program.contexts):
            value_starts, partners = np.empty((2, len(tokens)), np.int32)
            workspace = workspace._replace(value_starts=value_starts, partners=partners)
            index_word(self._program, tokens, workspace)

        keeps_origins = table is self.compiled.drawing
        for capacity in self._capacities(stage.word):
            workspace.stream[:] = self._stream(stream_number)
            workspace.calls[0] = stage.calls + len(tokens)
            most_values = min(capacity * self._most_arguments, caps.max_symbols)
            into = Word(np.empty(capacity, np.int32), np.empty(most_values))
            count, value_count = rewrite(
                self._program, table, keeps_origins, stage.word, workspace, caps.max_calls, into
            )
            calls = int(workspace.calls[0])
            if calls > caps.max_calls:
                raise _PastCapError(f"needs more than {caps.max_calls:,} calls")
            if count != PAST_A_CAP:
                word = Word(into.tokens[:count], into.values[:value_count])
                return _Stage(word, stage.rewrites, calls)
        raise _PastCapError(f"needs more than {caps.max_symbols:,} symbols or values")

    def start(self) -> _Stage:
        seed = Word(np.array([START_SIGNATURE], np.int32), _NO_WORD.values)
        return self._apply(self.compiled.starting, _Stage(seed, 0, 0), _START_STREAM)

    def advance(self, stage: _Stage, rewrites: int) -> tuple[_Stage, str]:
        """Rewrite up to a count, and return the last stage that fits and why no later one does."""
        while stage.rewrites < rewrites:
            try:
                rewritten = self._apply(self.compiled.rewriting, stage, stage.rewrites)
            except _PastCapError as error:
                return stage, str(error)
            stage = rewritten._replace(rewrites=stage.rewrites + 1)
        return stage, ""

    def finish(self, stage: _Stage) -> tuple[Word, Census]:
        """Return the word that the turtle obeys, with its census, or raise `_PastCapError`."""
        stage = stage._replace(calls=0)
        if self._system.drawing:
            stage = self._apply(self.compiled.drawing, stage, _DRAWING_STREAM)
        if (self._program.signatures["command"] == commands.CUT).any():
            no_rules = np.full_like(self.compiled.drawing, NOTHING)
            stage = self._apply(no_rules, stage, _DRAWING_STREAM)
        census = take_census(self._program.signatures["command"], stage.word.tokens)
        if census.segments > self._caps.max_segments:
            raise _PastCapError(f"has more than {self._caps.max_segments:,} segments")
        if census.corners > self._caps.max_segments:
            raise _PastCapError(f"has more than {self._caps.max_segments:,} corners of polygons")
        if census.deepest > MAX_DEPTH:
            raise _PastCapError(f"has branches more than {MAX_DEPTH:,} deep")
        return stage.word, census

    def draw(self, word: Word, census: Census) -> tuple[Figure, list[str]]:
        """Return a word's figure, and notes on what could not be drawn."""
        system = self._system
        palette = tuple(f"#{colour}" for colour in system.palette) or DEFAULT_PALETTE
        poses = np.empty((census.deepest + 1, pose.POSE_LENGTH))
        poses[0] = pose.first_pose(system.angle, system.width)
        segments = np.empty((census.segments, SEGMENT_COLUMNS))
        tags = np.empty((4, census.segments), np.int32)
        faces = polygons.Polygons(
            counts=np.zeros(4, np.int64),
            pending=np.empty((census.corners, 3)),
            pending_starts=np.empty(census.polygons, np.int64),
            pending_tags=np.empty((4, census.polygons), np.int32),
            corners=np.empty((census.corners, 3)),
            starts=np.zeros(census.polygons + 1, np.int64),
            tags=np.empty((4, census.polygons), np.int32),
        )
        signatures = self._program.signatures
        if is_plain(signatures):
            walk_plainly(signatures, word.tokens, poses, segments, tags)
        else:
            stream = self._stream(_TURTLE_STREAM)
            walk(signatures, word, poses, len(palette), stream, segments, tags, faces)

        closed = faces.counts[polygons.CLOSED]
        figure = Figure(
            segments=segments,
            parents=tags[polygons.PARENTS],
            depths=tags[polygons.DEPTHS],
            rules=tags[polygons.RULES],
            colours=tags[polygons.COLOURS],
            corners=faces.corners[: faces.starts[closed]],
            polygon_starts=faces.starts[: closed + 1],
            polygon_parents=faces.tags[polygons.PARENTS, :closed],
            polygon_depths=faces.tags[polygons.DEPTHS, :closed],
            polygon_rules=faces.tags[polygons.RULES, :closed],
            polygon_colours=faces.tags[polygons.COLOURS, :closed],
            palette=palette,
        )
        left_out = {
            "closing bracket(s) had no branch to close": census.stray_brackets,
            "mark(s) of polygons belonged to none that both begins and ends": census.stray_marks,
            "polygon(s) had fewer than three corners": faces.counts[polygons.TOO_THIN],
        }
        notes = [f"{count:,} {what}, and did nothing." for what, count in left_out.items() if count]
        return figure, notes


def _most_that_fit(grower: _Grower, asked: int) -> tuple[int, tuple[Word, Census], str]:
    """Return a high count of rewrites whose figure fits, its word, and why a higher one did not.

    It tries one fewer first, and then bisects. Raise `_PastCapError` if the start line is too much.
    """
    fitting = grower.start()
    stage, cause = grower.advance(fitting, asked)
    finished = None
    too_many = stage.rewrites + 1
    tries = 0
    while True:
        try:
            finished = grower.finish(stage)
            fitting = stage
        except _PastCapError as error:
            if not stage.rewrites:
                raise
            cause = str(error)
            too_many = stage.rewrites
        if finished and fitting.rewrites + 1 == too_many:
            return fitting.rewrites, finished, cause
        tries += 1
        middle = (fitting.rewrites + too_many) // 2
        stage, _ = grower.advance(fitting, too_many - 1 if tries == 1 else middle)


def final_word(system: System, caps: Caps) -> tuple[Word, Compiled] | None:
    """Return the word that a turtle would obey after all the rewrites, or None past a cap."""
    grower = _Grower(system, caps)
    try:
        stage, cause = grower.advance(grower.start(), min(system.rewrites, MAX_REWRITES))
        return None if cause else (grower.finish(stage)[0], grower.compiled)
    except _PastCapError:
        return None


def grow_system(system: System, caps: Caps | None = None) -> Growth:
    """Grow a system with as many of its rewrites as fit, and note why if that is not all."""
    grower = _Grower(system, caps or Caps())
    try:
        rewrites, finished, cause = _most_that_fit(grower, min(system.rewrites, MAX_REWRITES))
    except _PastCapError as error:
        nothing, _ = grower.draw(_NO_WORD, Census())
        even = ", even with no rewrites" if system.rewrites else ""
        return Growth(nothing, 0, 0, (f"Nothing was grown: the form {error}{even}.",), fits=False)

    word, census = finished
    figure, notes = grower.draw(word, census)
    if rewrites != system.rewrites:
        asked = (
            counted(system.rewrites, "rewrite")
            if system.rewrites < 10**9
            else f"{system.rewrites:.3g} rewrites"
        )
        reason = (
            f"with more, the form {cause}" if cause else f"at most {MAX_REWRITES:,} are allowed"
        )
        notes.insert(0, f"Grown with {rewrites:,} of {asked}: {reason}.")
    return Growth(figure, rewrites, census.commands, tuple(notes))


def grow_whole(system: System, caps: Caps) -> Growth | None:
    """Grow a system with all of its rewrites, or return None without looking for fewer that fit."""
    if system.rewrites > MAX_REWRITES:
        return None
    grower = _Grower(system, caps)
    try:
        stage, cause = grower.advance(grower.start(), system.rewrites)
        if cause:
            return None
        word, census = grower.finish(stage)
    except _PastCapError:
        return None
    figure, notes = grower.draw(word, census)
    return Growth(figure, system.rewrites, census.commands, tuple(notes))
