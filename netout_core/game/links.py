"""Game links, as `g1.<base64url of zlib>`: a line of JSON about the seat, and then the scenario.

The teacher's link has no orders at the seat, and a result has them all. Neither holds a score.
"""

from typing import Annotated

from pydantic import Field, ValidationError

from ..errors import ScenarioError
from ..files import LinkFormat, compact, loads
from ..scenario import NAME_LENGTH, Part, PolicyName
from .rules import MOST_PERIODS, Game, View

# A game travels only as a link, so it may be longer than a scenario's.
GAME_LINKS = LinkFormat(
    letter="g",
    version=1,
    most_characters=500_000,
    damaged="This game's link is cut off or damaged. Ask for the whole link again.",
    instead="Play on a part of the network, or for fewer periods.",
)
# What a result adds at most, in bytes or in characters: its orders and a name.
_ROOM_FOR_RESULT = 25 * MOST_PERIODS + 8 * NAME_LENGTH


class _Seat(Part):
    seat: str
    policy: PolicyName
    view: View
    player: Annotated[str, Field(max_length=NAME_LENGTH)] = ""


def to_link(game: Game) -> str:
    seat = _Seat(seat=game.seat, policy=game.policy, view=game.view, player=game.player)
    content = seat.model_dump_json(exclude_defaults=True).encode() + b"\n" + compact(game.scenario)
    return GAME_LINKS.pack(content, spare=0 if game.is_over else _ROOM_FOR_RESULT)


def from_link(fragment: str) -> Game:
    head, _, scenario = GAME_LINKS.unpack(fragment).partition(b"\n")
    try:
        seat = _Seat.model_validate_json(head)
    except ValidationError:
        raise ScenarioError(GAME_LINKS.damaged) from None
    game = Game(loads(scenario), seat.seat, seat.policy, seat.view, seat.player)
    if game.period and not game.is_over:
        raise ScenarioError(GAME_LINKS.damaged)
    return game
