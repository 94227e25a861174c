"""Finding and locking people, and the secret key that web processes share."""

import secrets

from server.accounts.models import Person, SharedSecret, digest_of


def person_with_token(token: str) -> Person | None:
    return Person.objects.filter(tokens__digest=digest_of(token)).first()


def lock_person(person: Person) -> None:
    """Lock a person's row until the transaction ends.

    Two requests then cannot both take the last of a quota.
    """
    Person.objects.select_for_update(no_key=True).get(id=person.id)


def shared_secret_key() -> str:
    """Return the secret key that is kept in the database, making it on first use."""
    secret, _ = SharedSecret.objects.get_or_create(defaults={"key": secrets.token_urlsafe(50)})
    return secret.key
