"""Lessons, read from TOML files. docs/teaching.md describes the format."""

import tomllib
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError

from ..errors import ScenarioError, quoted
from ..files import decode, load, read_bytes
from ..model import Model
from ..risk import Setting, with_setting
from ..scenario import TERMS, Owner, Part, Scenario, Term, parse, term_at, with_positions
from . import lesson_scenario

BUNDLED = Path(__file__).parent / "lesson_files"

# What choosing a kind of forecast gives, in a lesson as on the page.
USUAL_FORECASTS = {
    "none": None,
    "moving_average": {"kind": "moving_average", "window": 5},
    "exponential": {"kind": "exponential", "alpha": 0.3},
}


class Change(Part):
    """Sets `field`, a dotted path, at some `nodes`, on an `edge`, or else for the whole run."""

    nodes: tuple[str, ...] = ()
    edge: tuple[str, str] | None = None
    field: str
    to: Any

    def applied(self, scenario: Scenario) -> Scenario:
        data = scenario.to_dict()
        owners = [node for node in data["nodes"] if node["id"] in self.nodes]
        ends = [(edge.supplier, edge.buyer) for edge in scenario.edges]
        if len(owners) < len(self.nodes) or (self.edge and self.edge not in ends):
            place = ", ".join(map(quoted, self.edge or self.nodes))
            raise ScenarioError(f"The scenario has no {'edge' if self.edge else 'node'} {place}.")
        if self.edge and self.field == "fraction" and isinstance(self.to, int | float):
            return with_setting(scenario, Setting("fraction", ends.index(self.edge)), self.to)
        if self.field == "forecast.kind":
            return parse(data | {"forecast": USUAL_FORECASTS.get(str(self.to), {"kind": self.to})})
        *steps, last = (int(step) if step.isdigit() else step for step in self.field.split("."))
        try:
            for owner in [data["edges"][ends.index(self.edge)]] if self.edge else owners or [data]:
                for step in steps:
                    owner = owner[step]
                owner[last] = self.to
        except (LookupError, TypeError):
            raise ScenarioError(f"There is no {quoted(self.field)} to set there.") from None
        return parse(data)


class Step(Part):
    scenario: str
    changes: tuple[Change, ...] = Field((), alias="set")
    tab: Literal["charts", "plan", "tables", "risk", "tuning", "maths"] = "charts"
    question: str
    instruction: str
    control: Change | Literal["draw", "plan", "risk", "tune"]
    explanation: str

    def start(self, folder: Path) -> Scenario:
        """The scenario as the step begins. `folder` holds the lesson."""
        is_file = self.scenario.endswith(".json")
        scenario = load(folder / self.scenario) if is_file else lesson_scenario(self.scenario)
        for change in self.changes:
            scenario = change.applied(scenario)
        return with_positions(scenario)


class Lesson(Part):
    title: str
    summary: str
    steps: tuple[Step, ...] = Field(alias="step", min_length=1)


def read_lesson(path: Path) -> Lesson:
    """Raises ScenarioError unless every step can run, both as it begins and as it ends."""
    try:
        lesson = Lesson.model_validate(tomllib.loads(decode(read_bytes(path))))
    except tomllib.TOMLDecodeError as error:
        raise ScenarioError(f"{path.name} is not valid TOML: {error}.") from None
    except ValidationError as failure:
        fault = failure.errors()[0]
        place = " ".join(str(step + 1 if isinstance(step, int) else step) for step in fault["loc"])
        raise ScenarioError(f"{path.name}, {place}: {fault['msg']}.") from None
    for number, step in enumerate(lesson.steps, start=1):
        try:
            _check(step, path.parent)
        except ScenarioError as error:
            raise ScenarioError(f"{path.name}, step {number}: {error}") from None
    return lesson


def _is_control(term: Term | None) -> bool:
    """A lesson can offer any number, choice or switch that the inspector has."""
    if term is None or term.about.section is None or term.about.alias:
        return False
    return term.kind in ("number", "whole", "choice", "flag")


def _check(step: Step, folder: Path) -> None:
    scenario = Model(step.start(folder)).scenario
    if isinstance(control := step.control, Change):
        owner: Owner = "edge" if control.edge else "node" if control.nodes else "setting"
        if not _is_control(term_at(owner, control.field)):
            known = (path for path, term in TERMS[owner].items() if _is_control(term))
            raise ScenarioError(f"Its control must be one of {', '.join(known)}.")
        Model(control.applied(scenario))
