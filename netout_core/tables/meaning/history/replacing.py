"""A history that is imported into a scenario which already has one."""

from ....scenario import Scenario
from ....wording import counted
from ...findings import Findings, option
from ...options import DAYS
from .recorded import RecordedPeriods
from .series import History

# A history that covers at most this share of the time of the old one is more likely an update.
_MUCH_SHORTER = 0.5


def doubt_shorter_history(history: History, into: Scenario, findings: Findings) -> None:
    """Warn that a far shorter history was probably meant to be appended. It cuts the whole run
    short, even if it is for another node or product."""
    recorded, calendar, days = RecordedPeriods.of(into).length, into.calendar, history.timeline.days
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
        "To keep the earlier periods, append it (--append).",
        [option("Append it", "append", True)],
    )
