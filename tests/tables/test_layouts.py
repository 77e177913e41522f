import random

import pytest

from .layouts import EDGES, LAYOUTS, History, as_csv
from .support import by_product, doubts, preview, workbook


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_random_history_of_products_reads_back_from_each_layout(layout):
    for seed in range(12):
        rng = random.Random(f"{layout} {seed}")
        history = History.draw(rng)
        rows = LAYOUTS[layout](history, rng)
        text = as_csv(rows, rng.choice(",;\t"))
        table = (
            text
            if seed
            else workbook(Sheet1=[[cell if cell != "" else None for cell in row] for row in rows])
        )
        result = preview(EDGES, table)
        assert not doubts(result), text
        assert by_product(result.scenario) == history.expected(), text
        assert result.history.total_out == sum(history.values.values())
        changed = result.history.total_in + sum(result.history.changes.values())
        assert changed == pytest.approx(result.history.total_out)
        if layout != "no years":
            assert result.scenario.calendar.start == history.day(0), text
