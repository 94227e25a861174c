from typing import Annotated

from django.conf import settings
from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.http import HttpRequest
from ninja import Body, Router, Status
from pydantic import Field, StringConstraints

from evolution import SettingsError
from server.accounts.models import Person, issue_token
from server.actions.accounts import merge_guest
from server.actions.presence import disconnect, mark_watched_runs_changed
from server.actions.values import Name
from server.errors import ConflictError
from server.installation import rates
from server.web.auth import Request, network_of, person_in_session, remember, require_csrf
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


def rename(person: Person, name: str) -> None:
    with transaction.atomic():
        person.name = name
        person.save(update_fields=["name"])
        mark_watched_runs_changed(person)


def _new_guest(request: HttpRequest) -> Person:
    rates.count("guests", network_of(request))
    return Person.objects.create()


def _require_guest(person: Person) -> None:
    if person.user:
        raise ConflictError(f"You are already signed in as {person.user.username}.")


def _stay_signed_in(request: Request, person: Person) -> MeOut:
    if request.session.session_key:  # A caller with a token keeps using that.
        request.session.cycle_key()
        remember(request.session, person)
    return _me(person)


@router.post("/guests", auth=None, response=TokenOut)
def create_guest(request: HttpRequest) -> TokenOut:
    """A new guest. The token is the only key to their work, and cannot be shown again."""
    with transaction.atomic():
        return TokenOut(token=issue_token(_new_guest(request)))


@router.post("/session", auth=None, response=MeOut)
def open_session(request: HttpRequest) -> MeOut:
    """For browsers: become a guest, or stay the same person and renew the cookie."""
    require_csrf(request)
    person = person_in_session(request.session) or _new_guest(request)
    remember(request.session, person)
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
    rename(request.auth, body.name)
    return _me(request.auth)


@router.post("/accounts", response=MeOut)
def create_account(request: Request, body: Body[CredentialsIn]) -> MeOut:
    """Turn the calling guest into an account, with all their work."""
    person, user = request.auth, User(username=User.normalize_username(body.username).lower())
    _require_guest(person)
    rates.count("logins", network_of(request))
    try:
        User.username_validator(user.username)
    except ValidationError:
        raise SettingsError({"username": "may have only letters, digits and @ . + - _"}) from None
    try:
        validate_password(body.password, user)
    except ValidationError as error:
        raise SettingsError({"password": " ".join(error.messages)}) from None
    user.set_password(body.password)
    try:
        with transaction.atomic():
            user.save()
            person.user, person.name = user, person.name or body.username
            person.save()
    except IntegrityError:
        raise SettingsError({"username": "is taken"}) from None
    return _stay_signed_in(request, person)


@router.post("/sign-in", response=MeOut)
def sign_in(request: Request, body: Body[CredentialsIn]) -> MeOut:
    """The account takes over the calling guest's work, and the caller's token or session."""
    _require_guest(request.auth)
    username = User.normalize_username(body.username).lower()
    network = network_of(request)
    rates.check("wrong_passwords", network, username)
    rates.count("logins", network)
    user = authenticate(request, username=username, password=body.password)
    if user is None:
        rates.count("wrong_passwords", network, username)
        raise SettingsError({"password": "does not go with this username"})
    account, _ = Person.objects.get_or_create(user=user, defaults={"name": body.username})
    with transaction.atomic():  # Other tabs hear of it only once the new session is there.
        merge_guest(account, request.auth)
        return _stay_signed_in(request, account)
