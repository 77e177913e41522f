"""The table of fields, as the page's scripts and the report take it."""

from collections.abc import Sequence
from typing import Any

from netout_core import wording
from netout_core.scenario import TERMS, Event, Labels, Outage, Owner, Part, Term, columns

_MOST_ENTRIES = 6


def page_terms() -> dict[Owner, dict[str, dict[str, Any]]]:
    """assets/js/scenario/terms.js describes the entries."""
    return {
        owner: {name: _for_page(term) for name, term in terms.items()}
        for owner, terms in TERMS.items()
    }


def _for_page(term: Term) -> dict[str, Any]:
    about = term.about
    entry = {
        "path": term.path,
        "kind": term.kind,
        "label": about.label,
        "help": about.help or None,
        "measure": about.unit,
        "section": about.section,
        "min": term.least,
        "max": term.most,
        "whole": term.kind == "whole",
        "optional": term.optional,
        "usual": term.default,
        "empty": about.empty,
        "slider": about.slider,
        "options": list(about.choices.items()) or None,
        "always": about.always,
        "since": about.since,
    }
    return {name: value for name, value in entry.items() if value is not None}


def reported_terms(owner: Owner, parts: Sequence[Part]) -> list[Term]:
    """A report's columns, other than names and demand: the usual ones, and those in use."""
    return [
        term
        for term in columns(owner).values()
        if "." not in term.path and term.kind not in ("text", "choice")
        if term.about.always or any(map(term.is_used, parts))
    ]


def span_words(span: Outage | Event, labels: Labels) -> str:
    """Such as "from week of 7 Mar 2022 for 3 weeks"."""
    lasting = f" for {labels.length(span.periods)}" if span.periods else ""
    return f"from {labels.moment(span.start)}{lasting}"


def written(term: Term, value: Any, labels: Labels) -> str:
    if value is None or (isinstance(value, tuple) and not value):
        return wording.DASH if term.about.empty == "none" else term.about.empty
    if term.path == "open_orders":
        return _as_typed(sum(order.quantity for order in value))
    if term.kind == "spans":
        return ", ".join(span_words(span, labels) for span in value)
    if term.about.unit == "moment" and labels.has_dates:
        return labels.moment(value)
    if term.kind == "flag":
        return "yes" if value else "no"
    entries = value if term.kind == "numbers" else [value]
    write = wording.percent if term.about.unit == "share" else _as_typed
    texts = map(write, entries[:_MOST_ENTRIES])
    return "; ".join(texts) + (f" … ({len(entries):,} in all)" if entries[_MOST_ENTRIES:] else "")


def _as_typed(value: float) -> str:
    return (f"{value:,.6g}" if abs(value) < 1e5 else f"{value:,.0f}").replace("-", "−")
