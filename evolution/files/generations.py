"""The stored form of a generation. docs/architecture.md gives the layouts."""

import json
import math
import struct
from collections.abc import Callable, Iterator, Sequence
from typing import Any, get_args

import numpy as np
import zstandard
from numpy.typing import DTypeLike

from evolution.arrays import AnyArray, FloatArray, RecordArray
from evolution.encodings.adapted import Adapted, AdaptedGenomes, Entry
from evolution.encodings.base import adapted_genomes_type, genomes_from
from evolution.encodings.continuous import ContinuousGenomes, Text
from evolution.encodings.genomes import Genomes
from evolution.geometry.lattices import LATTICES
from evolution.geometry.voxels import PackedSolid
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.syntax import Arithmetic
from evolution.rules.tokens import TOKEN
from evolution.search.generation import Generation
from evolution.search.settings import MAX_POPULATION

_MAGIC = b"FGEN"
_OF_RULES, _OF_ADAPTED_FORMS, _OF_CONTINUOUS_SYSTEMS = _VERSIONS = (1, 2, 3)
_PREFIX = struct.Struct("<4sH")
_HEADER_LENGTH = struct.Struct("<I")
_NARROW_TOKEN = np.dtype([("kind", "u1"), ("value", "<i2")])
_WIDE = -(2**15)
_NEXT_PART = "partner"  # The header's key for a further part of the genomes.
_MALFORMED = (
    zstandard.ZstdError,
    struct.error,
    ValueError,
    LookupError,
    TypeError,
    OverflowError,
    RecursionError,
)

MAX_UNPACKED_BYTES = 300_000_000


class UnreadableGenerationError(Exception):
    """The bytes are damaged, or were written by a later version."""


def _narrow(tokens: RecordArray) -> tuple[RecordArray, FloatArray]:
    """Tokens with 16-bit values, and the few values that need more, in order."""
    values = tokens["value"].copy()
    narrow = np.empty(len(tokens), _NARROW_TOKEN)
    small = values.clip(_WIDE + 1, -_WIDE - 1).astype(np.int16)
    is_wide = small.astype(np.float64).view(np.int64) != values.view(np.int64)
    small[is_wide] = _WIDE
    narrow["kind"], narrow["value"] = tokens["kind"], small
    return narrow, values[is_wide].astype("<f8")


def _describe(parts: Sequence[RuleBatch]) -> dict[str, Any]:
    """Return the header's keys for the genomes' first part, with any further part nested in it."""
    first, *rest = parts
    described = {
        "places": len(first.heads),
        "pooled": len(first.pool.starts) - 1,
        "lattice": first.lattice,
        "arithmetic": first.arithmetic,
    }
    return described | ({_NEXT_PART: _describe(rest)} if rest else {})


def _arrays_of(parts: Sequence[RuleBatch]) -> Iterator[AnyArray]:
    for part in parts:
        yield part.heads.astype("<i4")
        yield part.rules.astype("<i4")
        yield part.rewrites.astype("<i4")
        yield part.used.astype("u1")
        yield np.diff(part.pool.starts).astype("<i4")
        yield from _narrow(part.pool.tokens)


def _arrays_of_texts(texts: Sequence[str]) -> list[AnyArray]:
    encoded = [text.encode() for text in texts]
    lengths = np.array([len(text) for text in encoded], "<i4")
    return [lengths, np.frombuffer(b"".join(encoded), "u1")]


def _describe_adapted(genomes: AdaptedGenomes) -> tuple[dict[str, Any], list[AnyArray]]:
    """Return the header's keys and the arrays for genomes that keep their cells."""
    adapted = [entry.adapted for entry in genomes.entries if entry.adapted]
    assert len(adapted) == len(genomes), "only genomes that have been evaluated are stored"
    arrays: list[AnyArray] = [
        np.array([(each.commands, each.rewrites) for each in adapted], "<i4"),
        *_arrays_of_texts([entry.text for entry in genomes.entries]),
        np.frombuffer(b"".join(each.solid.bits for each in adapted), "u1"),
    ]
    return {"genomes": genomes.kind, "grid": adapted[0].solid.shape}, arrays


def pack(generation: Generation) -> bytes:
    """Return a generation as bytes, in the earliest version that can hold it."""
    genomes = generation.genomes
    if isinstance(genomes, AdaptedGenomes):
        version = _OF_ADAPTED_FORMS
        described, genome_arrays = _describe_adapted(genomes)
    elif isinstance(genomes, ContinuousGenomes):
        version = _OF_CONTINUOUS_SYSTEMS
        described = {}
        genome_arrays = _arrays_of_texts([written.text for written in genomes.texts])
    else:
        version = _OF_RULES
        described = _describe(genomes.parts)
        genome_arrays = list(_arrays_of(genomes.parts))
    header = json.dumps(
        {
            "number": generation.number,
            "designs": len(generation),
            **described,
            "operators": generation.operator_names,
            "measures": generation.measure_names,
        }
    ).encode()
    arrays = (
        generation.fitness.astype("<f8"),
        generation.measures.astype("<f8"),
        generation.parents.astype("<i4"),
        generation.operators.astype("u1"),
        *genome_arrays,
    )
    parts = [_HEADER_LENGTH.pack(len(header)), header]
    plain = b"".join([*parts, *(array.tobytes() for array in arrays)])
    compressor = zstandard.ZstdCompressor(level=1, write_checksum=True)
    return _PREFIX.pack(_MAGIC, version) + compressor.compress(plain)


def _read_parts(
    described: dict[str, Any], size: int, take: Callable[..., AnyArray]
) -> list[RuleBatch]:
    places = described["places"]
    heads, rules = take("<i4", places), take("<i4", size, places)
    rewrites, used = take("<i4", size), take("?", size, places)
    starts = np.concatenate([[0], take("<i4", described["pooled"]).cumsum(dtype=np.int64)])
    tokens = take(_NARROW_TOKEN, starts[-1], widened=TOKEN)
    is_wide = tokens["value"] == _WIDE
    tokens["value"][is_wide] = take("<f8", is_wide.sum())
    lattice, arithmetic = described["lattice"], described["arithmetic"]
    if lattice not in LATTICES or arithmetic not in get_args(Arithmetic):
        raise ValueError("its lattice or its arithmetic is unknown")
    part = RuleBatch(lattice, arithmetic, heads, Pool(tokens, starts), rules, rewrites, used)
    rest = _read_parts(described[_NEXT_PART], size, take) if _NEXT_PART in described else []
    return [part, *rest]


def _read_texts(size: int, take: Callable[..., AnyArray]) -> list[str]:
    return [take("u1", length).tobytes().decode() for length in take("<i4", size).tolist()]


def _read_adapted(header: dict[str, Any], size: int, take: Callable[..., AnyArray]) -> Genomes:
    shape = tuple(header["grid"])
    if len(shape) != 3 or not all(isinstance(side, int) and side > 0 for side in shape):
        raise ValueError("its grid has no three sides")
    counts = take("<i4", size, 2)
    if counts.min() < 0:
        raise ValueError("a count is negative")
    texts = _read_texts(size, take)
    cells = take("u1", size, (math.prod(shape) + 7) // 8)
    entries = [
        Entry(text, Adapted(PackedSolid(shape, bits.tobytes()), commands, rewrites))
        for text, bits, (commands, rewrites) in zip(texts, cells, counts.tolist(), strict=True)
    ]
    return adapted_genomes_type(header["genomes"]).of(entries)


def unpacked_size(data: bytes) -> int:
    if len(data) < _PREFIX.size or _PREFIX.unpack_from(data)[0] != _MAGIC:
        raise UnreadableGenerationError("this is not a stored generation")
    if (version := _PREFIX.unpack_from(data)[1]) not in _VERSIONS:
        raise UnreadableGenerationError(
            f"a generation of version {version} needs a later Formgarden"
        )
    try:
        size = zstandard.frame_content_size(memoryview(data)[_PREFIX.size :])
    except zstandard.ZstdError as error:
        raise UnreadableGenerationError(f"a stored generation is damaged: {error}") from None
    if not 0 <= size <= MAX_UNPACKED_BYTES:
        raise UnreadableGenerationError(
            f"a generation may unpack to at most {MAX_UNPACKED_BYTES:,} bytes"
        )
    return size


def unpack(data: bytes, most_memory: float = math.inf) -> Generation:
    """Return a stored generation, unless reading it takes more than `most_memory` bytes.

    Its arrays have the right shapes. Whether their contents are sound is not checked.
    """
    unpacked_size(data)
    try:
        _, version = _PREFIX.unpack_from(data)
        plain = zstandard.decompress(memoryview(data)[_PREFIX.size :])
        return _read(plain, version, most_memory - len(data))
    except _MALFORMED as error:
        raise UnreadableGenerationError(f"a stored generation is damaged: {error}") from None


def _read(plain: bytes, version: int, most_memory: float) -> Generation:
    at = _HEADER_LENGTH.size + _HEADER_LENGTH.unpack_from(plain)[0]
    header = json.loads(plain[_HEADER_LENGTH.size : at])
    memory = len(plain)

    def take(dtype: DTypeLike, *shape: int, widened: DTypeLike | None = None) -> AnyArray:
        nonlocal at, memory
        if min(shape) < 0:
            raise ValueError("a part has a negative size")
        array = np.frombuffer(plain, dtype, math.prod(map(int, shape)), at).reshape(shape)
        at += array.nbytes
        kept = np.dtype(dtype if widened is None else widened)
        memory += array.size * kept.itemsize
        if memory > most_memory:
            raise UnreadableGenerationError("this generation is too large to be read in memory")
        return array.astype(kept)

    if not 1 <= (size := header["designs"]) <= MAX_POPULATION:
        raise ValueError(f"it has {size} designs")
    fitness, measures = take("<f8", size), take("<f8", size, len(header["measures"]))
    parents, operators = take("<i4", size, 2), take("u1", size)
    if version == _OF_ADAPTED_FORMS:
        genomes = _read_adapted(header, size, take)
    elif version == _OF_CONTINUOUS_SYSTEMS:
        genomes = ContinuousGenomes.of([Text(text) for text in _read_texts(size, take)])
    else:
        genomes = genomes_from(_read_parts(header, size, take))
    return Generation(
        number=header["number"],
        genomes=genomes,
        parents=parents,
        operators=operators,
        operator_names=tuple(header["operators"]),
        fitness=fitness,
        measures=measures,
        measure_names=tuple(header["measures"]),
    )
