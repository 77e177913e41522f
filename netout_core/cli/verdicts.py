"""How `run` and `compare` say what they found."""

from ..verdict import Figures, verdict

_STEPS = {
    "plan": "To compare at equal service: netout plan FILE -o planned.json",
    "startRunning": 'To leave the start-up out, set "start": "running", or use netout plan.',
    "addDemandAtEnds": 'Give the nodes that have customers a "demand".',
}


def print_verdict(figures: Figures) -> None:
    said = verdict(figures)
    lines = (said.headline, said.caveat, said.step and _STEPS[said.step.edit])
    print(*filter(None, lines), sep="\n", end="\n\n")
