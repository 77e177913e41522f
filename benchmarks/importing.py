"""How long `netout import` takes for a range of products, and how much memory."""

import os
import subprocess
import sys
import tempfile
import time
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
            seconds[products], peak = _timed(Path(folder))
        size = f"{products} products × {len(STORES)} stores × {len(WEEKS)} weeks"
        lines = products * len(STORES) * len(WEEKS)
        yield (
            f"Import {size} ({lines:,} rows)",
            f"{seconds[products]:.1f} s, {peak / 2**20:,.0f} MB",
        )
    yield "Import ten times the products", f"{seconds[500] / seconds[50]:.1f} times as long"


def write_tables(folder: Path, products: int) -> None:
    lanes = [f"Depot,{store},1\n" for store in STORES]
    (folder / "lanes.csv").write_text("From,To,Lead time (weeks)\nPlant,Depot,3\n" + "".join(lanes))
    rng = np.random.default_rng(1)
    means = rng.lognormal(3, 1, (len(STORES), products))
    with (folder / "sales.csv").open("w") as file:
        file.write("Week,Store,SKU,Quantity\n")
        for week in map(str, WEEKS):
            for store, sales in zip(STORES, rng.poisson(means).tolist(), strict=True):
                file.writelines(f"{week},{store},SKU-{at:05},{n}\n" for at, n in enumerate(sales))


def _timed(folder: Path) -> tuple[float, int]:
    """The whole command's seconds, and its peak memory in bytes."""
    tables = [str(folder / name) for name in ("lanes.csv", "sales.csv")]
    command = [
        sys.executable,
        "-m",
        "netout_core",
        "import",
        *tables,
        "-o",
        str(folder / "out.json"),
    ]
    began = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError("The import failed.")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - began, usage.ru_maxrss * unit
