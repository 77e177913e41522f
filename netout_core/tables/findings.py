"""What an import has to tell: notices of what it changed, and problems that stop it."""

import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from ..errors import Problem, ScenarioError, quoted
from ..wording import counted

_MOST_PROBLEMS = 50


@dataclass(frozen=True)
class Choice:
    """One answer to a doubt or a question: as the command's `flag`, and as the page's `options`."""

    label: str
    flag: str
    options: dict[str, Any] = field(hash=False)

    def __str__(self) -> str:
        return f"{self.label}: {self.flag}"


def option(label: str, name: str, value: str | bool) -> Choice:
    flag = "--" + name.replace("_", "-")
    return Choice(
        label, flag if value is True else f"{flag} {shell_quoted(str(value))}", {name: value}
    )


def shell_quoted(text: str) -> str:
    """The text as it must be typed in a shell, to be one argument."""
    return shlex.quote("".join(char if char.isprintable() else " " for char in text[:200]))


@dataclass(frozen=True)
class Question(Problem):
    """A problem that one of `choices` settles."""

    choices: tuple[Choice, ...] = ()

    @property
    def text(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return f"{self.text} {'; '.join(map(str, self.choices))}"


@dataclass(frozen=True)
class Notice:
    """Something that was changed, assumed or left out, `count` times.

    A `doubt` is a sign that a table was misread, and its `choices` are the other readings.
    """

    message: str
    count: int = 1
    example: str = ""
    advice: str = ""
    doubt: bool = False
    choices: tuple[Choice, ...] = ()

    def __str__(self) -> str:
        example = f" ({'such as ' if self.count > 1 else ''}{self.example})" if self.example else ""
        return f"{self.message}{example}. {self.advice}".rstrip()


class Findings:
    """Collects an import's problems, which stop it, and its doubts and notices, which do not."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self._doubts: dict[str, Notice] = {}
        self._counts: dict[tuple[str, str], int] = {}
        self._firsts: dict[tuple[str, str], tuple[str, str]] = {}

    def note(self, noun: str, done: str, example: str, count: int = 1, advice: str = "") -> None:
        """Count towards a notice such as "3 lead times were rounded up"."""
        if count:
            self._counts[noun, done] = self._counts.get((noun, done), 0) + count
            self._firsts.setdefault((noun, done), (example, advice))

    def has_example(self, noun: str, done: str) -> bool:
        return (noun, done) in self._firsts

    def say(self, message: str, example: str = "", advice: str = "") -> None:
        """A notice about the import as a whole."""
        self.note("", message, example, 0 if self.has_example("", message) else 1, advice)

    def doubt(
        self, message: str, place: str, advice: str = "", choices: Iterable[Choice] = ()
    ) -> None:
        """Warn that a table may have been misread. The import goes on, as it may well be right."""
        self._doubts.setdefault(message, Notice(message, 1, place, advice, True, tuple(choices)))

    def refuse(self, place: str, message: str, choices: Iterable[Choice] = ()) -> None:
        """Record a problem and go on, to list the others too, until the list is long."""
        if (problem := _problem(place, message, choices)) not in self.problems:
            self.problems.append(problem)
        if len(self.problems) >= _MOST_PROBLEMS:
            raise ScenarioError("There may be more problems. Mend these first.")

    @property
    def notices(self) -> tuple[Notice, ...]:
        def message(noun: str, done: str, count: int) -> str:
            verb = "was" if count == 1 else "were"
            return f"{counted(count, noun)} {verb} {done}" if noun else done

        routine = (
            Notice(message(*kind, count), count, *self._firsts[kind])
            for kind, count in self._counts.items()
        )
        return (*self._doubts.values(), *routine)


def refusal(place: str, message: str, choices: Iterable[Choice] = ()) -> ScenarioError:
    return ScenarioError([_problem(place, message, choices)])


def _problem(place: str, message: str, choices: Iterable[Choice]) -> Problem:
    offered = tuple(choices)
    return Question(message, place, choices=offered) if offered else Problem(message, place)


def listed(texts: Iterable[object], most: int = 8) -> str:
    shown = list(islice(texts, most + 1))
    return ", ".join(map(quoted, shown[:most])) + (", …" if len(shown) > most else "")
