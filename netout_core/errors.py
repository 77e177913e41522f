"""What is wrong with an input, where it is, and how to mend it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

_MOST_LISTED = 200


@dataclass(frozen=True)
class Mend:
    """An obvious repair. `edit` names a function of assets/js/scenario/edits.js."""

    label: str
    edit: str
    arguments: tuple[Any, ...]


@dataclass(frozen=True)
class Problem:
    """One fault of a `ScenarioError`.

    Attributes
    ----------
    message, place : str
        What is wrong and how to mend it, and where.
    nodes, edge, field
        Where they apply: the nodes' ids, an index into the scenario's edges, and the field's name.

    Examples
    --------
    >>> print(netout.Problem("It has no supplier.", place='Node "Shop"', nodes=("Shop",)))
    Node "Shop": It has no supplier.
    """

    message: str
    place: str = ""
    nodes: tuple[str, ...] = ()
    edge: int | None = None
    field: str | None = None
    warning: bool = False
    mend: Mend | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ScenarioError(ValueError):
    """Bad input. It is a ValueError.

    Attributes
    ----------
    problems : tuple of Problem
        Every fault that was found.

    Examples
    --------
    >>> try:
    ...     netout.example("one-shop").replace(periods=0, gain=2)
    ... except netout.ScenarioError as error:
    ...     print([problem.field for problem in error.problems])
    ['periods', 'gain']
    """

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_LISTED]]
        if len(self.problems) > _MOST_LISTED:
            lines.append(f"… and {len(self.problems) - _MOST_LISTED:,} more problems.")
        return "\n".join(lines)


def quoted(value: object) -> str:
    """A user's text for a message: quoted, on one line, and cut if it is long."""
    text = "".join(char if char.isprintable() else "�" for char in str(value)[:61])
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


def node_place(node_id: object) -> str:
    return f"Node {quoted(node_id)}"


def edge_place(supplier: object, buyer: object) -> str:
    return f"Edge {quoted(supplier)} → {quoted(buyer)}"


def in_products(problem: Problem, product_ids: Sequence[object]) -> Problem:
    """The problem as one of these products. Its edge and its mend mean nothing outside them."""
    product_ids = list(dict.fromkeys(product_ids))
    named = ", ".join(map(quoted, product_ids[:3]))
    more = f" and {len(product_ids) - 3:,} more" if len(product_ids) > 3 else ""
    owner = f"Product{'s' * (len(product_ids) > 1)} {named}{more}"
    place = f"{owner}, {problem.place[0].lower()}{problem.place[1:]}" if problem.place else owner
    return replace(problem, place=place, edge=None, mend=None)
