"""What an import has to tell: notices of what it changed, and problems that stop it."""

from dataclasses import dataclass

from ..errors import Problem, ScenarioError
from ..wording import counted

_MOST_PROBLEMS = 50


@dataclass(frozen=True)
class Notice:
    """Something that was changed, assumed or left out, `count` times."""

    message: str
    count: int = 1
    example: str = ""
    advice: str = ""

    def __str__(self) -> str:
        example = f" ({'such as ' if self.count > 1 else ''}{self.example})" if self.example else ""
        return f"{self.message}{example}. {self.advice}".rstrip()


class Findings:
    def __init__(self) -> None:
        self.problems: list[Problem] = []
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

    def refuse(self, place: str, message: str) -> None:
        """Record a problem and go on, to list the others too, until the list is long."""
        self.problems.append(Problem(message, place))
        if len(self.problems) >= _MOST_PROBLEMS:
            raise ScenarioError("There may be more problems. Mend these first.")

    @property
    def notices(self) -> tuple[Notice, ...]:
        def message(noun: str, done: str, count: int) -> str:
            verb = "was" if count == 1 else "were"
            return f"{counted(count, noun)} {verb} {done}" if noun else done

        return tuple(
            Notice(message(*kind, count), count, *self._firsts[kind])
            for kind, count in self._counts.items()
        )


def refusal(place: str, message: str) -> ScenarioError:
    return ScenarioError([Problem(message, place)])
