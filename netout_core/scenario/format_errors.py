"""Turns pydantic's findings into problems that name the place and the mend."""

import difflib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pydantic_core import ErrorDetails

from ..errors import Problem, edge_place, in_products, node_place, quoted
from . import demand, limits, network, today
from . import format as parts
from .values import Part

_DEMANDS: dict[str, type[Part]] = {
    "constant": demand.ConstantDemand,
    "poisson": demand.PoissonDemand,
    "normal": demand.NormalDemand,
    "negative_binomial": demand.NegativeBinomialDemand,
    "ar1": demand.Ar1Demand,
    "uniform": demand.UniformDemand,
    "series": demand.SeriesDemand,
}
# The fields that hold one of several kinds. In an error's path the kind follows the field.
_KINDS: dict[str, dict[str, type[Part]]] = {
    "nodes": {"stock": network.StockNode, "source": network.Source},
    "demand": _DEMANDS,
    "forecast": {"moving_average": parts.MovingAverage, "exponential": parts.Exponential},
}
_PARTS: dict[str, type[Part]] = {
    "edges": network.Edge,
    "position": network.Position,
    "events": demand.Event,
    "set_aside": demand.SetAside,
    "season": demand.Season,
    "outages": network.Outage,
    "open_orders": today.OpenOrder,
    "current_rule": today.CurrentRule,
    "goal": parts.Goal,
    "calendar": parts.Calendar,
}
_RULES = {
    "greater_than": "must be above {gt:,.15g}",
    "greater_than_equal": "must be at least {ge:,.15g}",
    "less_than": "must be below {lt:,.15g}",
    "less_than_equal": "must be at most {le:,.16g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number, without quotes",
    "int_type": "must be a whole number, without quotes",
    "bool_type": "must be true or false",
    "date_type": "must be a real date, written as year-month-day like 2024-01-31",
    "string_type": "must be text",
    "string_unicode": "must be valid Unicode text",
    "string_too_short": "must not be empty",
    "string_too_long": f"must have at most {limits.NAME_LENGTH} characters",
    "string_pattern_mismatch": "must be one line, without control characters",
    "literal_error": "must be {expected}",
    "tuple_type": "must be a list, in [ ]",
    "model_type": "must be an object, in {{ }}",
    "dict_type": "must be an object, in {{ }}",
    "too_short": "must not be empty",
    "too_long": "must have at most {max_length:,} entries",
}


def suggestion(word: object, known: Iterable[str]) -> str:
    """The nearest of `known` as a question with a leading space, or nothing if none is near."""
    nearest = difflib.get_close_matches(str(word)[: limits.NAME_LENGTH], list(known), 1, 0.55)
    return f" Did you mean {quoted(nearest[0])}?" if nearest else ""


def describe(
    error: ErrorDetails, data: dict[str, Any], whole: type[Part] = parts.Scenario
) -> Problem:
    if whole is parts.Scenario and error["loc"][:1] == ("products",) and error["loc"][1:]:
        return _describe_in_product(error, data["products"])
    path, owner = _walk(error["loc"], whole)
    place, nodes, edge = "", tuple[str, ...](), None
    if len(path) > 1 and path[0] in ("nodes", "edges") and isinstance(path[1], int):
        collection, index, path = str(path[0]), path[1], path[2:]
        item = data[collection][index] if isinstance(data[collection][index], dict) else {}
        if collection == "edges":
            edge, named = index, "from" in item and "to" in item
            place = edge_place(item["from"], item["to"]) if named else f"Edge number {index + 1}"
        elif isinstance(item.get("id"), str | int) and item["id"] != "":
            place, nodes = node_place(item["id"]), (str(item["id"]),)
        else:
            place = f"Node number {index + 1}"
    field = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)[1:]
    return Problem(_message(error, field, owner), place, nodes, edge, field or None)


def _describe_in_product(error: ErrorDetails, products: list[Any]) -> Problem:
    index, inner = int(error["loc"][1]), error["loc"][2:]
    product = products[index] if isinstance(products[index], dict) else {}
    if inner[:1] == ("nodes",) and inner[1:]:
        problem = _describe_change(error, str(inner[1]), inner[2:])
    else:
        problem = describe(error | {"loc": inner}, product, parts.Product)
    if isinstance(product.get("id"), str | int) and product["id"] != "":
        return in_products(problem, [product["id"]])
    return replace(problem, place=f"Product number {index + 1}", edge=None)


def _describe_change(error: ErrorDetails, node_id: str, inner: tuple[int | str, ...]) -> Problem:
    """A fault in what a product replaces at a node."""
    if inner in (("id",), ("kind",)):
        message = f"A product cannot replace a node's {quoted(inner[0])}. Remove it."
        return Problem(message, node_place(node_id), (node_id,))
    location = ("nodes", 0, "stock", *(("id",) if inner == ("[key]",) else inner))
    return describe(error | {"loc": location}, {"nodes": [{"id": node_id}]})


def _walk(location: tuple[int | str, ...], owner: type[Part]) -> tuple[list[int | str], type[Part]]:
    """The path without its kinds, and the part that owns the path's last field."""
    path: list[int | str] = []
    kinds: dict[str, type[Part]] = {}
    for depth, step in enumerate(location, start=1):
        if isinstance(step, str) and step in kinds:
            owner, kinds = kinds[step], {}
            continue
        path.append(step)
        if isinstance(step, str) and depth < len(location):
            owner, kinds = _PARTS.get(step, owner), _KINDS.get(step, {})
    return path, owner


def _message(error: ErrorDetails, field: str, owner: type[Part]) -> str:
    fault, given, subject = error["type"], error["input"], quoted(field) if field else "It"
    if fault == "missing":
        return f"{subject} is missing. Add it."
    if fault == "extra_forbidden":
        known = [info.alias or name for name, info in owner.model_fields.items()]
        if owner is network.Source and error["loc"][-1] in network.StockNode.model_fields:
            return f"A source takes no {subject}. Remove it, or make this a stock node."
        hint = suggestion(str(error["loc"][-1]).lower(), known)
        return f"Unknown field {subject}.{hint or ' Known fields: ' + ', '.join(known) + '.'}"
    if fault.startswith("union_tag"):
        kinds = _KINDS[field or "nodes"]
        choices = f"one of {', '.join(kinds)}"
        if fault == "union_tag_not_found":
            return f'{subject} must be an object with a "kind": {choices}.'
        kind = error["ctx"]["tag"]
        return f"Unknown kind {quoted(kind)}.{suggestion(kind, kinds)} Use {choices}."
    if fault not in _RULES:
        return f"{subject}: {error['msg']}."
    rule = _RULES[fault].format(**error.get("ctx", {}))
    if isinstance(given, dict | list | tuple) or given == "":
        return f"{subject} {rule}."
    in_percent = fault.startswith("less_than") and 1 in error["ctx"].values() and 1 < given <= 100
    hint = " Write 60% as 0.6." if in_percent else ""
    return f"{subject} {rule}, but is {_shown(given)}.{hint}"


def _shown(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return quoted(value) if isinstance(value, str) else str(value)[:30]
