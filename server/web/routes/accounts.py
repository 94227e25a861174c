from typing import Annotated

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from ninja import Body, Router, Status
from pydantic import Field, StringConstraints

from server.accounts.models import Person
from server.actions import accounts
from server.actions.presence import disconnect
from server.actions.values import Name
from server.web.auth import Request, network_of, person_in_session, require_csrf, store_in_session
from server.web.schemas.common import In, Out

router = Router(tags=["people"])


class TokenOut(Out):
    token: str


class MeOut(Out):
    id: str
    name: str = Field(description="Empty until the person chooses one.")
    username: str | None = Field(description="Null for a guest.")
    network_origin: str | None = Field(description="Where other devices can reach this server.")


class NameIn(In):
    name: Name


class CredentialsIn(In):
    username: Name
    password: Annotated[str, StringConstraints(min_length=1, max_length=1000)]


def _me(person: Person) -> MeOut:
    username = person.user.username if person.user else None
    origin = settings.NETWORK_ORIGIN or None
    return MeOut(id=person.id, name=person.name, username=username, network_origin=origin)


def _stay_signed_in(request: Request, person: Person) -> MeOut:
    if request.session.session_key:  # A caller with a token keeps using that.
        request.session.cycle_key()
        store_in_session(request.session, person)
    return _me(person)


@router.post("/guests", auth=None, response=TokenOut)
def create_guest(request: HttpRequest) -> TokenOut:
    """A new guest. The token is the only key to their work, and cannot be shown again."""
    return TokenOut(token=accounts.create_guest_with_token(network_of(request)))


@router.post("/session", auth=None, response=MeOut)
def open_session(request: HttpRequest) -> MeOut:
    """For browsers: become a guest, or stay the same person and renew the cookie."""
    require_csrf(request)
    person = person_in_session(request.session) or accounts.create_guest(network_of(request))
    store_in_session(request.session, person)
    return _me(person)


@router.delete("/session", auth=None, response={204: None})
def sign_out(request: HttpRequest) -> Status[None]:
    require_csrf(request)
    person = person_in_session(request.session)
    request.session.flush()
    if person:
        disconnect(person)
    return Status(204, None)


@router.get("/me", response=MeOut)
def get_me(request: Request) -> MeOut:
    return _me(request.auth)


@router.patch("/me", response=MeOut)
def choose_name(request: Request, body: Body[NameIn]) -> MeOut:
    """The name that others see in rooms, in credits and in the gallery."""
    accounts.rename(request.auth, body.name)
    return _me(request.auth)


@router.post("/accounts", response=MeOut)
def create_account(request: Request, body: Body[CredentialsIn]) -> MeOut:
    """Turn the calling guest into an account, with all their work."""
    accounts.register(request.auth, body.username, body.password, network_of(request))
    return _stay_signed_in(request, request.auth)


@router.post("/sign-in", response=MeOut)
def sign_in(request: Request, body: Body[CredentialsIn]) -> MeOut:
    """The account takes over the calling guest's work, and the caller's token or session."""
    guest = request.auth
    network = network_of(request)
    account = accounts.authenticate_account(guest, body.username, body.password, network)
    with transaction.atomic():  # Other tabs hear of it only once the new session is there.
        accounts.merge_guest(account, guest)
        return _stay_signed_in(request, account)
