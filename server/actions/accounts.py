"""Becoming a guest, making an account, and signing in to one."""

from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef
from django.db.models.signals import post_save, pre_delete

from evolution import SettingsError
from server.accounts.models import Person, issue_token
from server.actions import stars
from server.actions.changes import queued_transaction
from server.actions.presence import disconnect, mark_watched_runs_changed
from server.errors import ConflictError
from server.installation import rates

_MAX_USERNAME = 150  # The width of Django's column.


def create_guest(network: str) -> Person:
    """Create a guest, counting it against the rate limit of the caller's `network`."""
    rates.count("guests", network)
    return Person.objects.create()


def create_guest_with_token(network: str) -> str:
    """Create a guest, and return the token that is the only key to their work."""
    with queued_transaction():
        return issue_token(create_guest(network))


def rename(person: Person, name: str) -> None:
    """Change the name that others see, at once in every run that the person has open."""
    with queued_transaction():
        person.name = name
        person.save(update_fields=["name"])
        mark_watched_runs_changed(person)
        stars.mark_author_changed(person)


def _require_guest(person: Person) -> None:
    if person.user:
        raise ConflictError(f"You are already signed in as {person.user.username}.")


def _normalised(username: str) -> str:
    return User.normalize_username(username).lower()


def _new_user(username: str, password: str) -> User:
    """Return an unsaved user, or raise `SettingsError` if either value is unfit."""
    user = User(username=_normalised(username))
    if len(user.username) > _MAX_USERNAME:
        cause = f"may have at most {_MAX_USERNAME} characters with its ligatures spelt out"
        raise SettingsError({"username": f"{cause}; got {len(user.username)}"})
    try:
        User.username_validator(user.username)
    except ValidationError:
        raise SettingsError({"username": "may have only letters, digits and @ . + - _"}) from None
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise SettingsError({"password": " ".join(error.messages)}) from None
    user.set_password(password)
    return user


def register(guest: Person, username: str, password: str, network: str) -> None:
    """Turn a guest into an account, which keeps all their work."""
    _require_guest(guest)
    rates.count("logins", network)
    user = _new_user(username, password)
    try:
        with transaction.atomic():
            user.save()
            guest.user = user
            guest.name = guest.name or username
            guest.save()
            stars.mark_author_changed(guest)
    except IntegrityError:
        raise SettingsError({"username": "is taken"}) from None


def authenticate_account(guest: Person, username: str, password: str, network: str) -> Person:
    """Return the account that a guest is signing in to, if the password is right."""
    _require_guest(guest)
    normalised = _normalised(username)
    rates.check("wrong_passwords", network, normalised)
    rates.count("logins", network)
    user = authenticate(username=normalised, password=password)
    if user is None:
        rates.count("wrong_passwords", network, normalised)
        raise SettingsError({"password": "does not go with this username"})
    account, _ = Person.objects.get_or_create(user=user, defaults={"name": username})
    return account


def merge_guest(account: Person, guest: Person) -> None:
    """Hand a guest's work and tokens to an account, and delete the guest.

    Where both joined by one link or voted in one round, the account's own record is kept.
    """
    with transaction.atomic():
        disconnect(guest)
        same_link = account.memberships.filter(link=OuterRef("link"))
        same_round = account.votes.filter(run=OuterRef("run"), generation=OuterRef("generation"))
        guest.memberships.exclude(Exists(same_link)).update(person=account)
        guest.votes.exclude(Exists(same_round)).update(person=account)
        stars.hand_over(guest, account)
        guest.projects.update(owner=account)
        guest.tokens.update(person=account)
        guest.delete()


def _disconnect_user(instance: User, **_: object) -> None:
    if person := Person.objects.filter(user=instance).first():
        disconnect(person)


def disconnect_changed_users() -> None:
    """From now on, close an account's sockets when this process changes or deletes its user."""
    post_save.connect(_disconnect_user, sender=User)
    pre_delete.connect(_disconnect_user, sender=User)
