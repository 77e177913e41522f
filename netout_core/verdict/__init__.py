"""What may be said of a comparison, in words, and the figures that go with it."""

from .change import Change, is_as_good
from .figures import Figures, usual_runs
from .measured import Measured
from .phrases import Verdict
from .plans import Finding, PlanNote, own_plan, plan_note
from .results import Results, results
from .sentences import verdict, waiting

__all__ = [
    "Change",
    "Figures",
    "Finding",
    "Measured",
    "PlanNote",
    "Results",
    "Verdict",
    "is_as_good",
    "own_plan",
    "plan_note",
    "results",
    "usual_runs",
    "verdict",
    "waiting",
]
