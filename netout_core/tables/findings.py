"""What an import has to tell: notices of what it changed, and problems that stop it."""

from dataclasses import dataclass, replace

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
        self._notices: dict[tuple[str, str], Notice] = {}

    def note(self, noun: str, done: str, example: str, count: int = 1, advice: str = "") -> None:
        """Count towards a notice such as "3 lead times were rounded up"."""
        if count:
            so_far = self._notices.get((noun, done)) or Notice("", 0, example, advice)
            total = so_far.count + count
            message = f"{counted(total, noun)} {'was' if total == 1 else 'were'} {done}"
            self._notices[noun, done] = replace(so_far, message=message, count=total)

    def say(self, message: str, example: str = "", advice: str = "") -> None:
        """A notice about the import as a whole."""
        self._notices.setdefault(("", message), Notice(message, 1, example, advice))

    def refuse(self, place: str, message: str) -> None:
        """Record a problem and go on, to list the others too, until the list is long."""
        self.problems.append(Problem(message, place))
        if len(self.problems) >= _MOST_PROBLEMS:
            raise ScenarioError("There may be more problems. Mend these first.")

    @property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(self._notices.values())


def refusal(place: str, message: str) -> ScenarioError:
    return ScenarioError([Problem(message, place)])
