"""How the page asks the server: one Dash callback a channel, from a request store to a reply store.

A handler takes a checked request and returns a dict, which may hold components and figures.
assets/js/transport.js is the other end.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from dash import Dash, Input, Output, dcc
from pydantic import BaseModel, ConfigDict, ValidationError

from netout_core import Scenario, ScenarioError
from netout_core.budget import checkpoint, cores, deadline
from netout_core.files import loads
from netout_core.model import Model
from netout_core.risk import Progress

from .server.guards import FAULT, log_fault
from .server.jobs import watchdog
from .server.settings import Settings

Reply = dict[str, Any]

# A period costs about as much as this many nodes or edges do in it, however small the network.
_PERIOD_OVERHEAD = 300
_PROGRESS_SECONDS = 0.15


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class ScenarioRequest(Request):
    """The scenario travels as text, so that it meets the same reader and limits as a file."""

    scenario: str

    def read(self, settings: Settings) -> Scenario:
        return within_live_limit(loads(self.scenario), settings)

    def model(self, settings: Settings) -> Model:
        return Model(self.read(settings))


def live_work(scenario: Scenario) -> int:
    return (len(scenario.nodes) + len(scenario.edges) + _PERIOD_OVERHEAD) * scenario.periods


def within_live_limit(scenario: Scenario, settings: Settings) -> Scenario:
    if (work := live_work(scenario)) > settings.max_live_work:
        most = settings.max_live_work * scenario.periods // work
        raise ScenarioError(
            f"This server runs a network of this size for at most {most:,} periods, and the "
            f"scenario has {scenario.periods:,}. Shorten it, or use the netout command."
        )
    return scenario


Asked = TypeVar("Asked", bound=Request)


@dataclass(frozen=True)
class _Line(Generic[Asked]):
    name: str
    request: type[Asked]

    def stores(self) -> list[dcc.Store]:
        return [dcc.Store(id=f"{self.name}-{end}") for end in ("request", "reply")]

    def _ends(self) -> tuple[Output, Input]:
        return Output(f"{self.name}-reply", "data"), Input(f"{self.name}-request", "data")

    def _reply(self, envelope: Any, handle: Callable[[Asked], Reply]) -> Reply:
        try:
            request = self.request.model_validate(
                envelope.get("body") if isinstance(envelope, dict) else None
            )
        except ValidationError as failure:
            fault = failure.errors()[0]
            place = ascii(".".join(map(str, fault["loc"]))[:60])
            return {"error": f"The request is not valid at {place}. Reload the page."}
        try:
            return handle(request)
        except ScenarioError as error:
            return {"error": str(error)}


@dataclass(frozen=True)
class Channel(_Line[Asked]):
    """Quick work, done within the request. It may take `time_factor` times the usual limit."""

    handler: Callable[[Asked, Settings], Reply]
    time_factor: float = 1

    def register(self, app: Dash, settings: Settings) -> None:
        def answer(envelope: Any) -> Reply:
            with deadline(self.time_factor * settings.max_live_seconds), cores(1):
                return self._reply(envelope, lambda request: self.handler(request, settings))

        app.callback(*self._ends(), prevent_initial_call=True)(answer)


@dataclass(frozen=True)
class Job(_Line[Asked]):
    """Long work, as a background callback. Its panel needs `widgets.job_panel`."""

    handler: Callable[[Asked, Settings, Progress], Reply]
    time_factor: float = 1

    def most_seconds(self, settings: Settings) -> float:
        return self.time_factor * settings.max_job_seconds

    def register(self, app: Dash, settings: Settings) -> None:
        def work(set_progress: Callable[[str], None], envelope: Any) -> Reply:
            with watchdog(self.most_seconds(settings)):
                return self.run(envelope, settings, set_progress)

        app.callback(
            *self._ends(),
            background=True,
            interval=250,
            progress=Output(f"{self.name}-progress", "value"),
            progress_default=["0"],
            cancel=Input(f"{self.name}-cancel", "n_clicks"),
            prevent_initial_call=True,
        )(work)

    def run(self, envelope: Any, settings: Settings, set_progress: Callable[[str], None]) -> Reply:
        reported, most = time.monotonic(), self.most_seconds(settings)

        def progress(share: float) -> None:
            nonlocal reported
            checkpoint()
            if (now := time.monotonic()) - reported > _PROGRESS_SECONDS:
                reported = now
                set_progress(f"{share:.3f}")

        too_long = (
            f"The job passed this server's limit of {most:g} seconds and was stopped. "
            "Ask for less, or use the netout command."
        )
        try:
            with deadline(most, too_long):
                return self._reply(envelope, lambda asked: self.handler(asked, settings, progress))
        except Exception as error:
            log_fault(error)
            return {"error": FAULT}
