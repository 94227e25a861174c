"""The HTTP API, put together. Every refusal has the shape of `ErrorOut`."""

import re
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.openapi.schema import OpenAPISchema
from ninja.parser import Parser
from pydantic import TypeAdapter

from evolution import InputError, RuleError, SettingsError
from evolution.errors import shorten
from evolution.files.generations import UnreadableGenerationError
from server.errors import BusyError, RateLimitError, RefusalError
from server.web.auth import BearerToken, SessionCookie
from server.web.refusals import status_of
from server.web.routes.accounts import router as accounts
from server.web.routes.boxes import router as boxes
from server.web.routes.briefs import router as briefs
from server.web.routes.catalogue import router as catalogue
from server.web.routes.designs import router as designs
from server.web.routes.downloads import router as downloads
from server.web.routes.gallery import router as gallery
from server.web.routes.outlines import router as outlines
from server.web.routes.overviews import router as overviews
from server.web.routes.projects import router as projects
from server.web.routes.rooms import router as rooms
from server.web.routes.rounds import router as rounds
from server.web.routes.runs import router as runs
from server.web.routes.shortlists import router as shortlists
from server.web.routes.stars import router as stars
from server.web.routes.studies import router as studies
from server.web.routes.uploads import router as uploads
from server.web.schemas.common import Cause, ErrorOut
from server.web.schemas.messages import SocketMessage

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class _Api(NinjaAPI):
    def get_openapi_schema(self, *args: Any, **kwargs: Any) -> OpenAPISchema:
        """Add to the schema what no single route names: refusals and the socket's messages."""
        schema = super().get_openapi_schema(*args, **kwargs)
        components = schema["components"]["schemas"]
        shapes: dict[str, Any] = {"ErrorOut": ErrorOut, "SocketMessage": SocketMessage}
        for name, shape in shapes.items():
            described = TypeAdapter(shape).json_schema(
                ref_template="#/components/schemas/{model}", mode="serialization"
            )
            components.update(described.pop("$defs", {}), **{name: described})
        refusal = {"application/json": {"schema": {"$ref": "#/components/schemas/ErrorOut"}}}
        for operations in schema["paths"].values():
            for operation in operations.values():
                responses = {str(status): each for status, each in operation["responses"].items()}
                responses["4XX"] = {"description": "Refused", "content": refusal}
                operation["responses"] = responses
        return schema

    def get_openapi_operation_id(self, operation: Any) -> str:
        return str(operation.view_func.__name__)


def _check_text(value: Any, field: str) -> None:
    if isinstance(value, str) and _UNSTORABLE.search(value):
        cause = "is not text: it holds control characters (NUL) or broken unicode"
        raise SettingsError({field: cause})
    if isinstance(value, dict):
        for name, part in value.items():
            _check_text(name, field)
            _check_text(part, shorten(name))
    elif isinstance(value, list):
        for part in value:
            _check_text(part, field)


class _StorableJson(Parser):
    """Parses JSON, and refuses characters that it can spell but no database or file can hold."""

    def parse_body(self, request: HttpRequest) -> Any:
        body = super().parse_body(request)
        _check_text(body, "body")
        return body


api = _Api(
    title="Formgarden", version="1", auth=[BearerToken(), SessionCookie()], parser=_StorableJson()
)
for router in (
    accounts,
    catalogue,
    boxes,
    briefs,
    projects,
    runs,
    designs,
    overviews,
    shortlists,
    rooms,
    rounds,
    stars,
    gallery,
    studies,
    downloads,
    uploads,
    outlines,
):
    api.add_router("", router)


def _refuse(request: HttpRequest, status: int, detail: str, *causes: Cause) -> HttpResponse:
    body = {"detail": detail, "errors": [cause.model_dump(exclude_none=True) for cause in causes]}
    return api.create_response(request, body, status=status)


@api.exception_handler(InputError)
def _bad_input(request: HttpRequest, error: InputError) -> HttpResponse:
    if isinstance(error, SettingsError):
        causes = [Cause(field=name, cause=cause) for name, cause in error.causes.items()]
    elif isinstance(error, RuleError):
        causes = [Cause(field="rules", cause=error.cause, line=error.line, column=error.column)]
    else:
        causes = []
    return _refuse(request, 422, str(error), *causes)


@api.exception_handler(ValidationError)
def _bad_request(request: HttpRequest, error: ValidationError) -> HttpResponse:
    by_field: dict[str, str] = {}
    for each in error.errors:
        # A body's errors are at (body, its argument's name, the field, any part of that field).
        by_field.setdefault(str(each["loc"][:3][-1]), each["msg"])
    causes = [Cause(field=field, cause=cause) for field, cause in by_field.items()]
    detail = "; ".join(f"{cause.field}: {cause.cause}" for cause in causes)
    return _refuse(request, 422, detail, *causes)


@api.exception_handler(HttpError)
def _http_error(request: HttpRequest, error: HttpError) -> HttpResponse:
    if isinstance(error.__cause__, InputError):  # ninja wraps whatever a parser raises.
        return _bad_input(request, error.__cause__)
    if error.status_code == 400 and (cause := error.__cause__):
        return _refuse(request, 400, f"The body cannot be read as JSON: {shorten(str(cause), 120)}")
    return _refuse(request, error.status_code, str(error))


@api.exception_handler(RefusalError)
def _refused(request: HttpRequest, error: RefusalError) -> HttpResponse:
    response = _refuse(request, status_of(error), str(error))
    if isinstance(error, RateLimitError):
        response["Retry-After"] = error.wait_s
    elif isinstance(error, BusyError):
        response["Retry-After"] = 10
    return response


@api.exception_handler(AuthenticationError)
def _unknown_caller(request: HttpRequest, error: AuthenticationError) -> HttpResponse:
    return _refuse(request, 401, "Send a token from POST /api/guests as Authorization: Bearer.")


@api.exception_handler(RequestDataTooBig)
def _too_large(request: HttpRequest, error: RequestDataTooBig) -> HttpResponse:
    most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    return _refuse(request, 413, f"A request may have at most {most:,} bytes.")


@api.exception_handler(UnreadableGenerationError)
def _unreadable(request: HttpRequest, error: UnreadableGenerationError) -> HttpResponse:
    return _refuse(request, 500, f"This generation cannot be read: {error}.")
