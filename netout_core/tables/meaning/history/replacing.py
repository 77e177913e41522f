"""A history that is imported into a scenario which already has one."""

from ....scenario import Scenario, SeriesDemand
from ....wording import counted
from ...findings import Findings
from ...options import DAYS
from .series import History

# A history that covers at most this share of the time of the old one is more likely an update.
_MUCH_SHORTER = 0.5


def doubt_shorter_history(history: History, into: Scenario, findings: Findings) -> None:
    """Even at another node or product, since the run is only as long as its shortest history."""
    recorded, calendar, days = _longest_history(into), into.calendar, history.timeline.days
    # A history by month has fewer periods than the same one by week.
    old_periods_in_new = days / DAYS[calendar.period] if days and calendar else 1
    if history.periods * old_periods_in_new > _MUCH_SHORTER * recorded:
        return
    new = counted(history.periods, "period")
    if old_periods_in_new != 1:
        new += f" of {history.timeline.period_name}"
    findings.doubt(
        f"The new history has only {new}, and the scenario's has "
        f"{counted(recorded, calendar.period if calendar else 'period')}",
        "",
        "It is not added on: it replaces the history of its nodes, and the run is cut to it. "
        "To keep the earlier periods, import the old table together with the new one.",
    )


def _longest_history(scenario: Scenario) -> int:
    demands: list[object] = [node.demand for node in scenario.stock_nodes]
    demands += [node.get("demand") for one in scenario.products for node in one.nodes.values()]
    return max((len(d.values) for d in demands if isinstance(d, SeriesDemand)), default=0)
