"""Finding the person behind a request."""

from ipaddress import IPv6Address, ip_address, ip_network
from typing import NamedTuple

from django.conf import settings
from django.contrib.sessions.backends.base import SessionBase
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone
from ninja.errors import HttpError
from ninja.security import APIKeyCookie, HttpBearer
from ninja.utils import check_csrf

from server.accounts.models import Person, Token, digest_of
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
    token = Credential(authorization, None).token
    return person_in_session(session) if token is None else person_with_token(token)


class Credential(NamedTuple):
    """What a socket was opened with."""

    authorization: str
    session_key: str | None

    @property
    def token(self) -> str | None:
        scheme, _, token = self.authorization.partition(" ")
        return token if scheme.lower() == "bearer" else None


def _people_in_sessions(keys: set[str]) -> dict[str, Person]:
    """Return what `person_in_session` would for each session that has a person, by its key."""
    unexpired = Session.objects.filter(session_key__in=keys, expire_date__gt=timezone.now())
    sessions = {row.session_key: row.get_decoded() for row in unexpired}
    wanted = {session["person"] for session in sessions.values() if "person" in session}
    people = Person.objects.select_related("user").in_bulk(wanted)
    return {
        key: person
        for key, session in sessions.items()
        if (person := people.get(session.get("person")))
        and session.get("password_mark") == _password_fingerprint(person)
    }


def people_behind(credentials: list[Credential]) -> list[str | None]:
    """Return the id of the person whom each credential stands for, in three queries for all."""
    digests = {digest_of(each.token) for each in credentials if each.token is not None}
    by_digest = dict(Token.objects.filter(digest__in=digests).values_list("digest", "person"))
    keys = {each.session_key for each in credentials if each.token is None and each.session_key}
    by_key = {key: person.id for key, person in _people_in_sessions(keys).items()}
    return [
        by_key.get(each.session_key or "")
        if each.token is None
        else by_digest.get(digest_of(each.token))
        for each in credentials
    ]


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
