"""The caps on what one person or address may use. docs/hosting.md explains each."""

import os
from typing import Annotated

from limits import parse_many
from pydantic import AfterValidator, BaseModel, Field, PositiveInt, ValidationError

from evolution.errors import InputError, shorten
from evolution.search.settings import MAX_GENERATIONS, MAX_POPULATION


def _checked(rate: str) -> str:
    try:
        is_usable = all(each.amount > 0 for each in parse_many(rate))
    except ValueError:
        is_usable = False
    if not is_usable:
        raise ValueError("should be a rate, such as 100/minute or 100/minute;1000/day")
    return rate


Rate = Annotated[str, AfterValidator(_checked)]


class Caps(BaseModel):
    population: int = Field(MAX_POPULATION, ge=2, le=MAX_POPULATION)
    generations: int = Field(MAX_GENERATIONS, ge=1, le=MAX_GENERATIONS)
    active_runs: PositiveInt = 32
    study_runs: PositiveInt = 800
    storage_mb: PositiveInt = 20_000
    upload_mb: int = Field(500, ge=1, le=500)
    sockets: PositiveInt = 256
    socket_messages: PositiveInt = 120  # A minute.
    guests: Rate = "2000/minute;10000/day"
    logins: Rate = "180/minute;3000/day"
    wrong_passwords: Rate = "10/5 minutes"
    votes: Rate = "600/minute"
    stars: Rate = "120/minute"
    free_mb: int = Field(100, ge=1)


def variable_for(name: str) -> str:
    """Return the name of the environment variable that sets a cap."""
    return f"FORMGARDEN_{'MIN' if name == 'free_mb' else 'MAX'}_{name.upper()}"


def read_caps() -> Caps:
    """Read the caps from the environment, or raise `InputError` naming a bad variable."""
    given = {name: os.environ.get(variable_for(name)) for name in Caps.model_fields}
    try:
        return Caps.model_validate({name: text for name, text in given.items() if text})
    except ValidationError as failure:
        error = failure.errors()[0]
        cause = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
        name = variable_for(str(error["loc"][0]))
        raise InputError(f"{name} {cause}; got '{shorten(error['input'])}'") from None
