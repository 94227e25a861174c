"""Responses that are files to save."""

import re
import unicodedata
from collections.abc import AsyncIterator, Callable, Iterator
from typing import Any

from asgiref.sync import sync_to_async
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from server.web.connections import release_connection
from server.web.file_cache import CHUNK_BYTES, MadeFile
from server.web.lanes import CHUNKS

_LONGEST_NAME = 50
_LONGEST_NAME_BYTES = 200  # File systems allow 255, with the ending.
_JOINERS = "\u200c\u200d"  # Part of the spelling in Persian and in Indic scripts.


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("M") or character in _JOINERS


def _normalised(title: str) -> str:
    """Return a title with plain letters for their variants, such as full-width ones.

    NFKC would also take apart the vowel sign AM of Thai and Lao, which nobody spells that way.
    """
    parts = re.split("([\u0e33\u0eb3])", title)
    parts[::2] = (unicodedata.normalize("NFKC", part) for part in parts[::2])
    return "".join(parts)


def _spelling(title: str) -> Iterator[str]:
    """Yield each letter or digit together with its marks, and a hyphen for each gap."""
    letter = ""
    for character in title:
        if _is_mark(character):
            letter += character if letter else ""
            continue
        yield letter
        letter = character if character.isalnum() or character == "_" else ""
        if character.isspace() or character == "-":
            yield "-"
    yield letter


def file_stem(title: str) -> str:
    """Return a safe file name for any title: its words in lower case, joined by hyphens.

    A long one is cut between letters, never between a letter and its vowel sign or accent.
    """
    stem = ""
    for letter in _spelling(_normalised(title).lower()):
        longer = re.sub("-+", "-", stem + letter).lstrip("-_")
        if len(longer) > _LONGEST_NAME or len(longer.encode()) > _LONGEST_NAME_BYTES:
            break
        stem = longer
    return stem.rstrip("-_") or "formgarden"


def attachment(response: HttpResponseBase, title: str, ending: str) -> Any:
    """Mark a response as a download, named after `title` and ending in `ending`."""
    response["Content-Disposition"] = content_disposition_header(True, file_stem(title) + ending)
    return response


def _streaming(next_chunk: Callable[[], bytes | None], media_type: str) -> StreamingHttpResponse:
    """Send chunks until there is none. Django would first gather a plain iterator in memory."""

    async def send() -> AsyncIterator[bytes]:
        while (chunk := await sync_to_async(next_chunk)()) is not None:
            yield chunk

    return StreamingHttpResponse(send(), content_type=media_type)


def streamed(chunks: Iterator[bytes], media_type: str) -> StreamingHttpResponse:
    """Return a response that sends each chunk as it is made.

    While the client reads, it holds neither a turn nor a database connection.
    """

    def next_chunk() -> bytes | None:
        with CHUNKS.turn():
            try:
                return next(chunks, None)
            finally:
                release_connection()

    return _streaming(next_chunk, media_type)


def file_response(file: MadeFile, media_type: str) -> HttpResponseBase:
    chunks = file.chunks()
    if file.size <= CHUNK_BYTES:
        return HttpResponse(b"".join(chunks), content_type=media_type)
    response = _streaming(lambda: next(chunks, None), media_type)
    response["Content-Length"] = file.size
    return response
