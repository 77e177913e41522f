"""What a plan found in a history, in sentences."""

from collections import defaultdict

import numpy as np

from ... import wording
from ...analysis import listed
from ...forecasting import quotient
from ...scenario import Exponential, Goal, Labels, SetAside
from .learning import Learned, has_stopped, series_of

NamedSpan = tuple[str, SetAside, str]  # a node, a span of its series, and a sentence

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_CLEAR_GROWTH = 0.1
_JUMP = 3  # times the usual sales
_LEAST_MISSES = 5  # sales that the goal must allow to go unmet, for a sparse history to show it


def pattern_sentence(learned: Learned) -> str:
    """The season, the growth and the forecast."""
    forecast, labels = learned.scenario.forecast, Labels(learned.scenario)
    if not learned.history.length:
        return "Sales have stopped, so the plan holds no stock for them."
    if learned.is_short:
        length = labels.length(learned.history.length)
        return f"{length} of sales are too few to show a season or drift."
    found = list(filter(None, (_season(learned, labels), _growth(learned, labels))))
    if not found:
        found = ["drift, with no season" if forecast else "show no clear season or drift"]
    followed = ["the profile"] if np.ptp(learned.factors) else []
    if isinstance(forecast, Exponential):
        followed.append(f"recent sales, by exponential smoothing with α = {forecast.alpha}")
    targets = f"follow {' and '.join(followed)}" if followed else "stay level"
    return f"Sales {', and '.join(found)}. The targets {targets}."


def _season(learned: Learned, labels: Labels) -> str | None:
    if not (season := learned.season):
        return "are expected to follow your profile" if np.ptp(learned.factors) else None
    weights = learned.history.level(learned.factors)
    total = (weights * season.profile).sum(axis=0)
    kind = {"day": "a weekday pattern", "period": f"a cycle of {season.cycle:g} periods"}
    when = ""
    if date := labels.date(int(total.argmax())):
        month = (labels.date_text(int(total.argmax())) or "").split()[-2]
        when = f" on {_WEEKDAYS[date.weekday()]}s" if labels.noun == "day" else f" in {month}"
    named = kind.get(labels.noun, "a yearly season")
    return f"have {named}, peaking{when} at {total.max() / total.mean():.2f} times the mean"


def _growth(learned: Learned, labels: Labels) -> str | None:
    """The last third against the first, at the nodes that sold in both."""
    history = learned.history
    third = (history.periods - history.first) // 3
    if not learned.scenario.forecast or not third:
        return None
    sales, factors = history.sales * history.counted, learned.factors * history.counted
    early, late = (
        quotient(sales[:, part].sum(axis=1), factors[:, part].sum(axis=1), np.nan)
        for part in (np.s_[history.first : history.first + third], np.s_[-third:])
    )
    both = ~np.isnan(early + late)
    change = float(quotient(late[both].sum(), early[both].sum(), 1)) - 1
    if abs(change) < _CLEAR_GROWTH:
        return None
    return (
        f"were {abs(change):.0%} {'higher' if change > 0 else 'lower'} in the last "
        f"{labels.length(third)} than in the first {third:,}"
    )


def named_spans(learned: Learned) -> list[NamedSpan]:
    """Every node's spans. Nodes that share one share its sentence."""
    series, labels = series_of(learned.scenario), Labels(learned.scenario)
    sharing: defaultdict[SetAside, list[str]] = defaultdict(list)
    for node, demand in series.items():
        for span in demand.set_aside:
            sharing[span].append(node)
    named = []
    for span, nodes in sharing.items():
        sold = sum(sum(series[node].values[span.start :][: span.periods]) for node in nodes)
        sentence = _span_sentence(span, listed(nodes, np.ones(len(nodes), bool)), sold, labels)
        named += [(node, span, sentence) for node in nodes]
    # Those that would have moved the plan the most come first.
    order = ("stopped", "freak", "before_launch", "out_of_stock")
    return sorted(named, key=lambda entry: (order.index(entry[1].reason), -entry[1].periods))


def _span_sentence(span: SetAside, nodes: str, sold: float, labels: Labels) -> str:
    length, start = labels.length(span.periods), _moment(span.start, labels)
    treated = "are counted all the same" if span.counted else "are not taken for demand"
    match span.reason:
        case "stopped":
            plan = (
                "They are counted all the same" if span.counted else "The plan holds no stock there"
            )
            few = "next to none" if sold else "none"
            return f"Sales have stopped at {nodes}: {few} in {length}, since {start}. {plan}."
        case "freak":
            amount, when = labels.quantity(wording.number(sold)), _when(span.start, labels)
            return f"The {amount} sold at {nodes} {when} look like a freak, and {treated}."
        case "before_launch":
            launch = _when(span.start + span.periods, labels)
            return f"Sales at {nodes} began {launch}. The empty {labels.noun}s before {treated}."
        case "out_of_stock":
            sure = "" if span.given else "probably "
            return (
                f"Goods were {sure}out of stock at {nodes} for {length} from {start}. "
                f"Those sales {treated}."
            )


def doubts(learned: Learned, goal: Goal) -> list[str]:
    """Warnings, where the history is too thin or too erratic to promise the goal."""
    history, series = learned.history, series_of(learned.scenario)
    stopped = np.array([has_stopped(demand) for demand in series.values()])
    unsold = ((history.sales * history.counted).max(axis=1) == 0) & ~stopped
    found = [_sparse(learned, goal) or _jumpy(learned, goal)]
    if unsold.any():
        found.append(
            f"There are no sales to go by at {listed(list(series), unsold)}, so the plan has no "
            "safety stock for them. Plan again once they begin."
        )
    sold = history.sales > 0
    is_new = sold[:, -1] & (sold.sum(axis=1) == 1) & history.counted.all(axis=1)
    if is_new.any():
        noun = Labels(learned.scenario).noun
        found.append(
            f"The only sales at {listed(list(series), is_new)} are in the last {noun}. That may be "
            f"a launch, but the empty {noun}s before count as demand, so the plan holds little or "
            "no stock there. Check that order by hand, and plan again after the next sales."
        )
    return list(filter(None, found))


def _sparse(learned: Learned, goal: Goal) -> str | None:
    history = learned.history
    in_season = learned.factors * history.level(learned.factors) > 0
    sold = history.sales[history.counted & in_season] > 0
    if not 0 < sold.sum() < min(sold.size / 2, _LEAST_MISSES / (1 - goal.fill_rate)):
        return None
    return (
        f"Sales are too sparse to vouch for the goal: {1 - sold.mean():.0%} of the recorded "
        "figures are zero, so a few orders will decide the fill rate."
    )


def _jumpy(learned: Learned, goal: Goal) -> str | None:
    """Whether one jump beyond the profile would use up all the shortage that the goal allows."""
    history, labels = learned.history, Labels(learned.scenario)
    sales = history.filled(learned.factors)[:, history.first :].sum(axis=0)
    expected = (history.level(learned.factors) * learned.factors)[:, history.first :].sum(axis=0)
    usual = expected * np.median(quotient(sales, expected, 1))
    peak = int((sales - usual).argmax())
    allowed = (1 - goal.fill_rate) * sales.sum()
    if sales[peak] <= max(_JUMP * usual[peak], usual[peak] + allowed):
        return None
    sold, expected_then = (wording.number(float(row[peak])) for row in (sales, usual))
    return (
        f"Sales are too jumpy to vouch for the goal: {_when(history.first + peak, labels)}, "
        f"{labels.quantity(sold)} were sold where {expected_then} are usual. One larger jump can "
        "miss it."
    )


def _when(period: int, labels: Labels) -> str:
    """Such as "on 3 Jan 2022", "in the week of 3 Jan 2022" or "in period 3"."""
    word = "on" if labels.noun == "day" and labels.date(period) else "in"
    return f"{word} {_moment(period, labels)}"


def _moment(period: int, labels: Labels) -> str:
    return labels.moment(period).replace("week of", "the week of")
