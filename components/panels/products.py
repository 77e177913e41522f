"""The product picker's place in the top bar, and the job that plans every product."""

from dataclasses import asdict
from functools import partial
from typing import Any

from dash import html

from netout_core import Scenario, ScenarioError
from netout_core.files import loads
from netout_core.products import Dispatch, each_product, on_cores, product_row
from netout_core.risk import Progress
from netout_core.scenario import PRODUCT_SETTINGS, Product, StockNode

from ..channels import Job, Reply, ScenarioRequest, within_live_limit
from ..server.settings import Settings
from ..widgets import button, choices, job_panel
from .planning import plan_for_goal, plan_reply


def bar() -> html.Div:
    edit_for = choices("editFor", "Edit for", {"product": "This product", "all": "All products"})
    return html.Div([html.Span("Edit for", className="hint"), edit_for], id="product-bar")


def layout() -> list[Any]:
    introduction = (
        "Where does networking pay? Planning gives every product each policy's own targets for "
        "the goal, and compares the stock that they take."
    )
    job_bar, *rest = job_panel("products", "Plan all products", introduction)
    download = button("Download targets", "exportTargets", symbol="download")
    terms = html.Div(id="products-terms", className="hint")
    job_bar.children += [terms, html.Div(download, id="products-targets")]
    return [job_bar, *rest]


def empty_values() -> dict[str, dict[str, Any]]:
    """What a product gives for a field, to do without the value that products share."""
    return {
        "emptyNode": {
            name: f.default for name, f in StockNode.model_fields.items() if name != "id"
        },
        "emptySettings": {name: Product.model_fields[name].default for name in PRODUCT_SETTINGS},
    }


def plan_products(request: ScenarioRequest, settings: Settings, progress: Progress) -> Reply:
    scenario = loads(request.scenario)
    if not scenario.products:
        raise ScenarioError("The scenario has no products to plan.")
    dispatch: Dispatch = on_cores
    if settings.redis_url:
        from ..server.celery_work import over_workers as dispatch
    outcomes = each_product(scenario, partial(_plan_one, settings), progress, dispatch)
    failures = {name: {"failure": " ".join(why)} for name, why in outcomes.faults.items()}
    answers = outcomes.answers | failures
    return {"products": [answers[product.id] for product in scenario.products]}


def _plan_one(settings: Settings, plain: Scenario) -> Reply:
    plan = plan_for_goal(within_live_limit(plain, settings))
    return plan_reply(plain, plan) | {"row": asdict(product_row(plan))}


JOB = Job("products", ScenarioRequest, plan_products, time_factor=3)
