"""Runs the commands in a page's `console` blocks, and puts what they print below each.

A command follows "$ ", and is `netout …` or `head -N FILE`. Where the page ends a command's output
with a line "…", only as many lines are shown as it has there. Long lines are wrapped.
"""

import contextlib
import glob
import re
import shlex
import shutil
import textwrap
from pathlib import Path

from tests.cli.test_products import invoke
from tests.support import ROOT

_BLOCK = re.compile(r"(?<=```console\n).*?(?=```)", re.DOTALL)
_STEP = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
_PROGRESS = re.compile(r"[\w ]+: \d+%")
_WIDTH = 100


def with_real_output(page, folder):
    """The page as it should read, with its commands run in `folder`, beside the docs' scenarios."""
    for scenario in ROOT.glob("docs/*.json"):
        shutil.copy(scenario, folder)
    with contextlib.chdir(folder):
        return _BLOCK.sub(lambda block: _STEP.sub(_step, block[0]), page)


def _step(found):
    command, shown = found[1], found[2].splitlines()
    printed = (line for line in _run(command) if not _PROGRESS.fullmatch(line))
    lines = [part for line in printed for part in _wrapped(line)]
    if shown[-1:] == ["…"]:
        lines = [*lines[: len(shown) - 1], "…"]
    return "".join(f"{line}\n" for line in (f"$ {command}", *lines))


def _wrapped(line):
    return textwrap.wrap(line, _WIDTH, subsequent_indent="    ", break_on_hyphens=False) or [""]


def _run(command):
    program, *words = shlex.split(command)
    if program == "head":
        return Path(words[1]).read_text("utf-8-sig").splitlines()[: -int(words[0])]
    assert program == "netout", command
    expanded = (sorted(glob.glob(word)) if "*" in word else [word] for word in words)  # noqa: PTH207
    done = invoke(*(word for some in expanded for word in some))
    assert done.exit_code == 0, done.output
    return done.output.splitlines()
