"""How `run` and `compare` say what they found."""

from ..verdict import Figures, own_plan, plan_note, verdict

_STEPS = {
    "plan": "To compare at equal service: netout plan FILE -o planned.json",
    "refine": "For a longer search: netout tune FILE --fill-rate RATE -o tuned.json",
    "setSetting": 'To drop the forecast, remove "forecast" from the file, and plan again.',
    "startRunning": 'To leave the start-up out, set "start": "running", or use netout plan.',
    "addDemandAtEnds": 'Give the nodes that have customers a "demand".',
}
_PLAN_AGAIN = "If the network has changed since it was planned: netout plan FILE -o planned.json"


def print_verdict(figures: Figures) -> None:
    scenario, said = figures.model.scenario, verdict(figures)
    step = said.step and _STEPS[said.step.edit]
    if scenario.goal and step == _STEPS["plan"]:
        # A file does not say that its targets are a plan's, so planning again finds that out. A
        # history's plan is judged by its backtest, which is not what these commands measure.
        step = _PLAN_AGAIN
        if not figures.in_hindsight and (plan := own_plan(scenario)):
            said = verdict(figures, plan_note(plan))
            step = None if not said.step or said.step.edit == "plan" else _STEPS[said.step.edit]
    print(*filter(None, (said.headline, said.caveat, step)), sep="\n", end="\n\n")
