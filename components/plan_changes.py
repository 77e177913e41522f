"""What a plan or a tuning changed, for `withPlan` in assets/js/scenario/plans.js to apply."""

from typing import Any

from netout_core import Scenario


def changes_between(given: Scenario, planned: Scenario) -> dict[str, Any]:
    before, after = given.to_dict(), planned.to_dict()
    nodes = zip(before.pop("nodes"), after.pop("nodes"), strict=True)
    return {
        "settings": _changed(before, after),
        "nodes": [(old["id"], _changed(old, new)) for old, new in nodes if old != new],
    }


def _changed(before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """None for a field that has gone. A history is not sent back for the sake of its mean."""
    changed = {key: after.get(key) for key in before | after if before.get(key) != after.get(key)}
    if changed.pop("demand", None):
        inner = _changed(before["demand"], after["demand"])
        changed |= {f"demand.{key}": value for key, value in inner.items()}
    return changed
