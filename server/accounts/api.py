from django.db import transaction
from django.http import HttpRequest
from ninja import Router, Status

from server.accounts.auth import SESSION_KEY, person_in_session, require_csrf
from server.accounts.models import Person, issue_token
from server.schemas import Out

router = Router(tags=["guests"])


class TokenOut(Out):
    token: str


@router.post("/guests", auth=None, response=TokenOut)
def create_guest(request: HttpRequest) -> TokenOut:
    """A new guest. The token is the only key to their work, and cannot be shown again."""
    with transaction.atomic():
        return TokenOut(token=issue_token(Person.objects.create()))


@router.post("/session", auth=None, response={204: None})
def open_session(request: HttpRequest) -> Status[None]:
    """For browsers: become a guest, or stay the same one and renew the cookie."""
    require_csrf(request)
    person = person_in_session(request.session) or Person.objects.create()
    request.session[SESSION_KEY] = person.id
    return Status(204, None)
