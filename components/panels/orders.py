"""The Orders tab: what to order now. A large range gets its list in a job."""

import base64
from dataclasses import replace
from typing import Any

from dash import html
from pydantic import Field

from netout_core.files import loads
from netout_core.ordering import orders_with_faults
from netout_core.products import by_sentence
from netout_core.products.cores import Dispatch, in_turn, on_cores
from netout_core.risk import Progress
from netout_core.scenario import POLICIES, PolicyName, limits
from netout_core.tables.writing.orders import orders_csv, orders_xlsx

from ..channels import Channel, Job, Reply, ScenarioRequest, within_live_limit
from ..server.settings import Settings
from ..widgets import button, choices, job_panel


class OrdersRequest(ScenarioRequest):
    """`unplanned` names the products that were left out of the scenario, as their plans failed."""

    policy: PolicyName = "networked"
    unplanned: list[str] = Field([], max_length=limits.PRODUCTS)


def layout() -> list[Any]:
    job_bar, *rest = job_panel("orders", "List the orders")
    policies = {str(policy): policy.capitalize() for policy in POLICIES}
    downloads = [
        button(label, "downloadOrders", symbol="download", value=extension, tip=tip)
        for label, extension, tip in (
            ("CSV", "csv", "Download the orders for another system"),
            ("Excel", "xlsx", "Download the orders, and what needs attention"),
        )
    ]
    job_bar.children[0] = choices("orderPolicy", "Order under the policy", policies)
    job_bar.children.append(html.Div([html.Div(id="orders-search"), *downloads], id="orders-tools"))
    return [job_bar, *rest]


def list_at_once(request: OrdersRequest, settings: Settings) -> Reply:
    return _listed(request, settings, None, in_turn)


def list_at_length(request: OrdersRequest, settings: Settings, progress: Progress) -> Reply:
    # A Celery worker may start no processes.
    return _listed(request, settings, progress, in_turn if settings.redis_url else on_cores)


def _listed(
    request: OrdersRequest, settings: Settings, progress: Progress | None, dispatch: Dispatch
) -> Reply:
    """The files come with the list, so that they hold the very orders that are on the page."""
    scenario = within_live_limit(loads(request.scenario), settings)
    found = orders_with_faults(scenario, request.policy, progress, dispatch)
    whole = found.to_dict()
    faults = {name: ["Its plan failed."] for name in request.unplanned} | found.faults
    files = {"csv": orders_csv(found), "xlsx": orders_xlsx(replace(found, faults=faults))}
    return {part: whole[part] for part in ("policy", "orders", "sites", "attention", "notices")} | {
        "faults": list(map(str, by_sentence(found.faults))),
        "files": {kind: base64.b64encode(content).decode() for kind, content in files.items()},
    }


CHANNEL = Channel("few-orders", OrdersRequest, list_at_once)
JOB = Job("orders", OrdersRequest, list_at_length)
