"""What the server sends on a run's socket."""

from typing import Literal

from server.web.schemas.common import Out
from server.web.schemas.rooms import RoomOut
from server.web.schemas.runs import RunSummary, SummaryOut


class GenerationsMessage(Out):
    """The next generations after the client's cursor, in order, each sent once."""

    type: Literal["generations"] = "generations"
    generations: list[SummaryOut]


class RunMessage(Out):
    """The run has changed. It follows the generations that it counts."""

    type: Literal["run"] = "run"
    run: RunSummary


class RoomMessage(Out):
    """Who is here and what they have picked. It comes last in each update."""

    type: Literal["room"] = "room"
    room: RoomOut


SocketMessage = GenerationsMessage | RunMessage | RoomMessage
