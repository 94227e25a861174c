"""Responses that are files to save."""

from collections.abc import AsyncIterator, Iterator
from typing import Any

from asgiref.sync import sync_to_async
from django.http import HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify


def attachment(response: HttpResponseBase, title: str, ending: str) -> Any:
    """Mark a response as a download, named after `title` and ending in `ending`.

    Any title gives a safe name, because only its letters and digits are kept.
    """
    name = slugify(title, allow_unicode=True)[:50].strip("-_") or "formgarden"
    response["Content-Disposition"] = content_disposition_header(True, name + ending)
    return response


def streamed(chunks: Iterator[bytes], media_type: str) -> StreamingHttpResponse:
    """Return a response that sends each chunk as it is made.

    Django would gather a plain iterator in memory before it sent any of it.
    """

    async def send() -> AsyncIterator[bytes]:
        while (chunk := await sync_to_async(lambda: next(chunks, None))()) is not None:
            yield chunk

    return StreamingHttpResponse(send(), content_type=media_type)
