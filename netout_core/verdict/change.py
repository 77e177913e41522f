"""What the user's edits did, against a pinned baseline."""

from dataclasses import replace

from ..scenario import POLICIES, Labels, PolicyName
from .figures import SLIGHT_SHARE, Figures
from .flaws import invents_goods, starts_up
from .phrases import Verdict

_NAMES = {"fill_rate": "service", "on_hand": "stock", "cost": "cost", "backlog": "backlog"}
# Two plans for one goal end this far apart.
_SLIGHT_FILL_RATE = 0.003


def against_baseline(usual: Verdict, now: Figures, before: Figures) -> Verdict:
    """`usual` is the verdict on `now`. It stays where the two cannot be compared."""
    served = all(f.estimate("fill_rate", "local").mean is not None for f in (now, before))
    if not served or now.model.scenario == before.model.scenario:
        return usual
    subject, measures = "Your change", ["fill_rate", "on_hand", "cost"]
    if invents_goods(now):
        measures = ["backlog"]
    elif invents_goods(before):
        return usual
    elif starts_up(now) or starts_up(before):
        subject, now, before = "Once running, your change", now.running, before.running
    signs = {name: {_sign(name, policy, now, before) for policy in POLICIES} for name in measures}
    moved = [name for name in measures if signs[name] != {0}]
    if not moved:
        names = " or ".join(_NAMES[name] for name in measures).replace(
            " or", ",", len(measures) - 2
        )
        headline = f"{subject} makes no clear difference to {names}."
    else:
        first, written = moved[0], Labels(now.model.scenario).figure
        steps = (
            f"{policy} from {written(first, before.mean(first, policy))} "
            f"to {written(first, now.mean(first, policy))}"
            for policy in POLICIES
        )
        verb = _verb(signs[first], "raises", "lowers", "changes")
        headline = f"{subject} {verb} {_NAMES[first]}: {', '.join(steps)}."
        if others := [name for name in measures if name != first]:
            headline += f" {_rest({name: signs[name] for name in others}).capitalize()}."
    return replace(usual, headline=headline)


def _sign(measure: str, policy: PolicyName, now: Figures, before: Figures) -> int:
    new, old = now.mean(measure, policy), before.mean(measure, policy)
    slight = _SLIGHT_FILL_RATE if measure == "fill_rate" else max(SLIGHT_SHARE * old, 0.005)
    # On other draws, the two also differ by chance.
    if now.model.scenario.seed != before.model.scenario.seed:
        slight += sum(
            (figures.estimate(measure, policy).high or mean) - mean
            for figures, mean in ((now, new), (before, old))
        )
    return 0 if abs(new - old) <= slight else 1 if new > old else -1


def _rest(signs: dict[str, set[int]]) -> str:
    verbs = {_NAMES[name]: _verb(found, "rise", "fall", "shift") for name, found in signs.items()}
    if len(same := set(verbs.values())) == 1:
        return f"{' and '.join(verbs)} {same.pop()}"
    return " and ".join(f"{name} {verb}s" for name, verb in verbs.items())


def _verb(signs: set[int], up: str, down: str, both: str) -> str:
    if signs == {0}:
        return "stay"
    return both if {1, -1} <= signs else up if 1 in signs else down
