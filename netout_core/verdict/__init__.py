"""What may be said of a comparison, in words."""

from .change import against_baseline
from .figures import Figures
from .flaws import flawed_verdict
from .phrases import Verdict
from .plans import PlanNote, plan_note
from .sentences import verdict, waiting

__all__ = [
    "Figures",
    "PlanNote",
    "Verdict",
    "against_baseline",
    "flawed_verdict",
    "plan_note",
    "verdict",
    "waiting",
]
