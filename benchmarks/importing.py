"""How long `netout import` takes for a range of products, and how much memory."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np

STORES = [f"Store {number}" for number in range(1, 22)]
WEEKS = [date(2023, 1, 2) + timedelta(weeks=week) for week in range(104)]


def rows() -> Iterator[tuple[str, str]]:
    seconds = {}
    for products in (50, 500):
        with tempfile.TemporaryDirectory() as folder:
            write_tables(Path(folder), products)
            seconds[products], peak = _timed(Path(folder), "lanes.csv", "sales.csv")
            weekly = ("week.csv", "stock.csv", "open_orders.csv", "--into", "out.json", "--append")
            appending, _ = _timed(Path(folder), *weekly)
        size = f"{products} products × {len(STORES)} stores × {len(WEEKS)} weeks"
        lines = products * len(STORES) * len(WEEKS)
        yield (
            f"Import {size} ({lines:,} rows)",
            f"{seconds[products]:.1f} s, {peak / 2**20:,.0f} MB",
        )
    yield f"Append a week to {size}, with a count and open orders", f"{appending:.1f} s"
    yield "Import ten times the products", f"{seconds[500] / seconds[50]:.1f} times as long"


def write_tables(folder: Path, products: int) -> None:
    lanes = [f"Depot,{store},1\n" for store in STORES]
    (folder / "lanes.csv").write_text("From,To,Lead time (weeks)\nPlant,Depot,3\n" + "".join(lanes))
    rng = np.random.default_rng(1)
    means = rng.lognormal(3, 1, (len(STORES), products))
    next_week, today = (WEEKS[-1] + timedelta(weeks=ahead) for ahead in (1, 2))
    for name, header, weeks, rule in (
        ("sales.csv", "Week,Store,SKU,Quantity", WEEKS, ""),
        ("week.csv", "Week,Store,SKU,Quantity", [next_week], ""),
        ("stock.csv", "Date,Store,SKU,On hand,Min,Max", [today], ",40,90"),
        ("open_orders.csv", "Due date,Store,SKU,Open quantity", [today], ""),
    ):
        with (folder / name).open("w") as file:
            file.write(f"{header}\n")
            for week in map(str, weeks):
                for store, row in zip(STORES, rng.poisson(means).tolist(), strict=True):
                    lines = (f"{week},{store},SKU-{at:05},{n}{rule}\n" for at, n in enumerate(row))
                    file.writelines(lines)


def _timed(folder: Path, *arguments: str) -> tuple[float, int]:
    """The whole command's seconds of CPU time, and its peak memory in bytes."""
    given = (*arguments, "--output", "out.json")
    placed = [text if text.startswith("--") else str(folder / text) for text in given]
    command = [sys.executable, "-m", "netout_core", "import", *placed]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError("The import failed.")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit
