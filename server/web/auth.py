"""Finding the person behind a request."""

from ipaddress import IPv6Address, ip_address, ip_network

from django.conf import settings
from django.contrib.sessions.backends.base import SessionBase
from django.http import HttpRequest
from ninja.errors import HttpError
from ninja.security import APIKeyCookie, HttpBearer
from ninja.utils import check_csrf

from server.accounts.models import Person
from server.accounts.queries import person_with_token


class Request(HttpRequest):
    """A request to a route that needs a caller."""

    auth: Person


def _password_fingerprint(person: Person) -> str:
    """Return a value that changes with the password, so that a change signs browsers out."""
    return person.user.get_session_auth_hash() if person.user else ""


def store_in_session(session: SessionBase, person: Person) -> None:
    session.update({"person": person.id, "password_mark": _password_fingerprint(person)})


def person_in_session(session: SessionBase) -> Person | None:
    """Return a session's person, unless their password has changed since it was stored."""
    person = Person.objects.select_related("user").filter(id=session.get("person")).first()
    if person is None or session.get("password_mark") != _password_fingerprint(person):
        return None
    return person


def person_with(authorization: str, session: SessionBase) -> Person | None:
    """Return the person with this bearer token, or without one the session's person."""
    scheme, _, token = authorization.partition(" ")
    return person_with_token(token) if scheme.lower() == "bearer" else person_in_session(session)


def caller_if_any(request: HttpRequest) -> Person | None:
    """Return the caller of a route that anyone may read, if they are known."""
    return person_with(request.headers.get("Authorization", ""), request.session)


def require_csrf(request: HttpRequest) -> None:
    if check_csrf(request):
        raise HttpError(
            403, "This request did not come from one of our pages. Reload and try again."
        )


class BearerToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> Person | None:
        return person_with_token(token)


class SessionCookie(APIKeyCookie):
    param_name = settings.SESSION_COOKIE_NAME

    def __init__(self) -> None:
        super().__init__(csrf=False)  # ninja would answer 403 to callers with no session at all.

    def authenticate(self, request: HttpRequest, key: str | None) -> Person | None:
        person = person_in_session(request.session) if key else None
        if person:
            require_csrf(request)
        return person


def network_of(request: HttpRequest) -> str:
    """Return the caller's address as rate limits count it.

    An IPv6 address counts as its /64 network, since one customer can choose from all of that.
    """
    given: str = request.META.get("REMOTE_ADDR", "")
    try:
        address = ip_address(given)
    except ValueError:
        return given
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return given
