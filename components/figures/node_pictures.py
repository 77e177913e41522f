"""A node in the network's picture, with its mean stock as assets/js/canvas/answer.js shows it."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from netout_core.charts import style
from netout_core.scenario import POLICIES, PolicyName

from .placement import Box

# An entry of `node_results`.
Result = Mapping[str, Any]

_ROOMY_HEIGHT = 55
_FLAT_HEIGHT = 20
_BAR_HEIGHT = 14
TALLEST = _ROOMY_HEIGHT + _BAR_HEIGHT
_INSET = 5
# The picture is drawn in any font, so a letter's width is a generous guess.
_NAME_LETTER, _SMALL_LETTER = 8.4, 6.8
_POLICY_WIDTH, _SIGN_WIDTH = 66, 14
_MARK_COLOURS = {"short": ("#c0233b", "#fff"), "owes": ("#c9cfd9", "#1b2230")}
_SIGNS = {"short": ("!", "misses the goal"), "owes": ("b", "runs into backlog")}


class NodePictures:
    """`flat` nodes are one line high, and leave it to the key to name the policies."""

    def __init__(self, results: Sequence[Result], flat: bool) -> None:
        self.results, self.flat = {result["id"]: result for result in results}, flat
        self._most = max((max(result["stock"].values()) for result in results), default=0) or 1
        letters = max((len(_figure(result, p)) for result in results for p in POLICIES), default=0)
        self._bar_width = _SMALL_LETTER * letters + (_SIGN_WIDTH if flat else _POLICY_WIDTH)

    def size(self, name: str) -> tuple[float, float]:
        title = _NAME_LETTER * len(style.shortened(name, 22)) + 4 * _INSET
        if name not in self.results:
            return max(48, title), _FLAT_HEIGHT
        if self.flat:
            return title + 2 * self._bar_width, _FLAT_HEIGHT
        mark = self.results[name]["mark"]
        width = max(title, self._bar_width + 2 * _INSET)
        if not mark:
            return width, _ROOMY_HEIGHT
        return max(width, 6.2 * len(mark["text"]) + 4), TALLEST

    def stock_node(self, name: str, box: Box, colour: str) -> str:
        result = self.results.get(name)
        mark = result["mark"] if result else None
        paper = "#fdeef0" if mark and mark["kind"] == "short" else "#fff"
        outline = f'<rect {frame(box)} stroke-width="2" stroke="{colour}" rx="7" fill="{paper}"/>'
        if not result:
            return outline + text(name, box.x, box.y + 5)
        left, right, top = box.x - box.w / 2, box.x + box.w / 2, box.y - box.h / 2
        parts = [outline, text(name, left + 8, top + (15 if self.flat else 17), "start")]
        for place, policy in enumerate(POLICIES):
            if self.flat:
                middle = right - 2 - (self._bar_width + 2) * (1.5 - place)
                bar = Box(middle, box.y, self._bar_width, _BAR_HEIGHT)
                parts.append(f'<rect {frame(bar)} fill="#eef0f4"/>')
            else:
                bar = Box(box.x, top + 29 + 15 * place, box.w - 2 * _INSET, _BAR_HEIGHT)
            parts += [
                _bar(bar, policy, max(result["stock"][policy], 0) / self._most * self._bar_width),
                text(_figure(result, policy), bar.x + bar.w / 2 - 2, bar.y + 4, "end", 11),
            ]
            if not self.flat:
                parts.append(text(policy, bar.x - bar.w / 2 + 3, bar.y + 4, "start", 11))
            elif mark and policy in mark["policies"]:
                parts.append(_sign(mark["kind"], bar.x - bar.w / 2 + 6, bar.y))
        if mark and not self.flat:
            foot = Box(box.x, top + box.h - 8, box.w - 2, _BAR_HEIGHT)
            parts.append(_tag(foot, mark["kind"], mark["text"]))
        return "".join(parts)

    def key(self, left: float, y: float) -> tuple[str, float]:
        """What the bars and signs are, and the width that this takes."""
        if not self.results:
            return "", 0
        changed = any(result["change"] for result in self.results.values())
        title = "Mean stock on hand" + (" (change from the baseline)" if changed else "")
        parts, x = [text(title, left, y + 4, "start", 11, 60)], left + 6 * len(title) + 8
        for policy in POLICIES:
            width = _SMALL_LETTER * len(policy) + 6
            bar = Box(x + width / 2, y, width, _BAR_HEIGHT)
            parts += [_bar(bar, policy, width), text(policy, bar.x, y + 4, size=11)]
            x += width + 4
        kinds = {result["mark"]["kind"] for result in self.results.values() if result["mark"]}
        for kind in sorted(kinds) if self.flat else ():
            parts += [_sign(kind, x + 14, y), text(_SIGNS[kind][1], x + 24, y + 4, "start", 11)]
            x += 130
        return "".join(parts), x - left


def frame(box: Box) -> str:
    x, y, w, h = box
    return f'x="{x - w / 2:.0f}" y="{y - h / 2:.0f}" width="{w:.0f}" height="{h:.0f}"'


def text(
    words: str, x: float, y: float, anchor: str = "middle", size: int = 14, most: int = 22
) -> str:
    place = f'x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" font-size="{size}"'
    return f"<text {place}>{escape(style.shortened(words, most))}</text>"


def _figure(result: Result, policy: PolicyName) -> str:
    change = f" ({result['change'][policy]})" if result["change"] else ""
    return f"{result['text'][policy]}{change}"


def _bar(box: Box, policy: PolicyName, width: float) -> str:
    filled = box._replace(x=box.x - (box.w - width) / 2, w=width)
    return f'<rect {frame(filled)} fill="{style.POLICY_COLOURS[policy]}" opacity=".42"/>'


def _sign(kind: str, x: float, y: float) -> str:
    return _tag(Box(x, y, 10, 12), kind, _SIGNS[kind][0])


def _tag(box: Box, kind: str, words: str) -> str:
    paper, ink = _MARK_COLOURS[kind]
    return (
        f'<rect {frame(box)} rx="4" fill="{paper}"/>'
        f'<g fill="{ink}">{text(words, box.x, box.y + 4, size=11, most=80)}</g>'
    )
