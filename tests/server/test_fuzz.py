import json
import os
import subprocess
import sys

import pytest
from netout_ui.page import CHANNELS

from tests.server.fuzzer import SCENARIOS, requests_for
from tests.support import ROOT


def test_every_channel_is_fuzzed():
    fuzzed = {name for name, _ in requests_for(json.dumps(SCENARIOS[0]))}
    assert fuzzed == {channel.name for channel in CHANNELS}


@pytest.mark.slow
def test_nonsense_gets_only_answers_or_clear_refusals():
    ended = subprocess.run(
        [sys.executable, "-m", "tests.server.fuzzer", "1", "600"],
        cwd=ROOT,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert ended.returncode == 0, ended.stderr[-6000:]
    outcomes = json.loads(ended.stdout)
    assert len(outcomes) == 4
    assert min(outcomes.values()) > 50
