"""One sentence on how the policies compare in a run. It treats both alike."""

from .. import wording
from ..scenario import POLICIES, PolicyName
from ..simulation import Comparison

_FILL_RATE_TIE = 0.0005
_RELATIVE_TIE = 0.005


def better(measure: str, networked: float | None, local: float | None) -> PolicyName | None:
    """The policy with the higher fill rate, or the lower of any other measure. None on a tie."""
    if networked is None or local is None:
        return None
    if measure == "fill_rate":
        lead, tie = networked - local, _FILL_RATE_TIE
    else:
        lead, tie = local - networked, max(_RELATIVE_TIE * max(networked, local), 1e-9)
    if abs(lead) <= tie:
        return None
    return "networked" if lead > 0 else "local"


def verdict(comparison: Comparison) -> str:
    fill, cost = (
        {policy: float(comparison.measures[policy].total(name)[0]) for policy in POLICIES}
        for name in ("fill_rate", "cost")
    )
    if not comparison.measures["networked"].demanded.any():
        return "No demand falls in the measured periods, so there is nothing to compare yet."
    serves = better("fill_rate", fill["networked"], fill["local"])
    saves = better("cost", cost["networked"], cost["local"])
    if serves is None:
        service = f"both policies serve {wording.percent(fill['networked'])} of demand on time"
    else:
        rates = (
            f"{wording.percent(max(fill.values()))} against {wording.percent(min(fill.values()))}"
        )
        service = f"the {serves} policy serves more demand on time ({rates})"
    if saves is None:
        return f"In this run {service}, at about the same cost."
    share = 1 - min(cost.values()) / max(cost.values())
    saving = f"costs {share:.0%} less" if 0.05 < share < 0.99 else f"costs {share:.1%} less"
    if saves == serves:
        return f"In this run {service} and {saving}."
    return f"In this run {service}, {'but' if serves else 'and'} the {saves} one {saving}."
