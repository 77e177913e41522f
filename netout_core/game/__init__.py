"""Take a seat: a player places one node's orders, and is then compared with the policies."""

from .books import Books, briefing, open_books
from .debrief import Debrief, Divergence, Score, debrief, score
from .links import from_link, to_link
from .rules import MOST_PERIODS, Game, View, new_game
from .sentences import amount, explain_divergence, headline, money

__all__ = [
    "MOST_PERIODS",
    "Books",
    "Debrief",
    "Divergence",
    "Game",
    "Score",
    "View",
    "amount",
    "briefing",
    "debrief",
    "explain_divergence",
    "from_link",
    "headline",
    "money",
    "new_game",
    "open_books",
    "score",
    "to_link",
]
