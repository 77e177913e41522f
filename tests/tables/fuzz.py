"""Imports mutated tables with odd options: `python -m tests.tables.fuzz SEED ROUNDS`.

Anything but a scenario or a ScenarioError ends the process with a traceback.
"""

import gzip
import random
import re
import sys
from collections import Counter
from typing import get_args

import netout_core as netout
from netout_core.tables import (
    ImportOptions,
    TableRole,
    Upload,
    import_tables,
    template_bytes,
    workbook_bytes,
)
from netout_core.tables.vocabulary import FIELDS
from tests.support import ROOT

from .layouts import EDGES, LAYOUTS, History, as_csv
from .support import SAMPLES, unzipped, zipped

MEMORY = 3 * 2**30
PIECES = [
    *(bytes([byte]) for byte in b'\x00\xff\xe9\n\r\t,;|"%-0'),
    *(b"", b"1e308", b"-1e12", b"1e-320", b"9" * 400, b"nan", b"1,234", b"0.0", b"999999999"),
    *(b"9999-12-31", b"1900-01-01", b"2024-W53", b"01/02/03", b"Jan", b"Q5 2024", b"2 years"),
    *(b"Total", b"date", b"node", b"from", b"year", b"kind", b"source", b"series", b"Plant"),
    *(b"sep=\n", b"#N/A", b"\xef\xbb\xbf", b"\xff\xfe", b"XFD1048576", b"from 1 x 1e999"),
    *("²".encode(), "٣".encode(), "\u200b".encode(), b"x" * 300, b"Demand per week"),
    *(b"SKU", b"Product", b"All", b"Row Labels", b"Sum of Qty", b"Qtr1", b"FY24", b"240101"),
    *(b"cancelled", b"Return", b"Status", b"Origin", b"LT (min)", b"shifts", b"<td rowspan=9>"),
]
CHOICES = {
    "date_order": ["dmy", "mdy", "ymd"],
    "decimal_mark": ["point", "comma"],
    "encoding": ["cp1250", "utf-16", "utf-7", "hex", "idna", "unicode_escape", "\x00", "undefined"],
    "period": ["day", "week", "month"],
    "lead_time_unit": ["minute", "day", "working_day", "month", "period"],
    "fit": ["normal", "poisson", "negative_binomial", "ar1", "uniform", "constant"],
}
RARE_CHOICES = {
    "matrix": ["volumes", "lead_times"],
    "node": ["North", "007", "Plant", ""],
    "product": ["Bolts", "P1", " "],
    "products_across": [True],
    "sum_products": [True],
}
FAULTS = SAMPLES.parent / "faults"
OTHER_FORMS = [
    b"SKU,From,To,Share,LT,Unit\nBolts,Mill,Hub,1,2,weeks\n,Hub,North,,3,d\nP1,Mill,South,,,\n",
    b"Item,Site,Mean demand,Lead time,Kind\nBolts,North,5,2,stock\n,Hub,,9,\nP1,Mill,,1,source\n",
    b"Location,Origin,Min LT,LT,Stock\nMill,,,,\nHub,Mill,1,2,9\nNorth,Hub,1,2,\n",
    b"From / To,Hub,North,South\nMill,5,,1\nHub,,2,3\n",
    b"<table><tr><td rowspan=2>Store<td colspan=2>2024<tr><td>Jan<td>Feb<tr><td>North<td>1<td>2",
]


def mutated(content, rng):
    for _ in range(rng.choice([0, 1, 1, 2, 5])):
        words = list(re.finditer(rb'[^,\n<>"]+', content))
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 9, 60, len(content)])
        if words and rng.random() < 0.7:
            start, end = rng.choice(words).span()
        piece = rng.choice(words)[0] if words and rng.random() < 0.2 else rng.choice(PIECES)
        content = content[:start] + piece + content[end:]
    return content


def mutated_workbook(content, rng):
    if rng.random() < 0.2:
        return mutated(content, rng)
    parts = unzipped(content)
    name = rng.choice([name for name in parts if re.search("sheet[1-4]|Strings|workbook", name)])
    return zipped(parts | {name: mutated(parts[name], rng)})


def mutated_export(rng):
    """A pivot, order lines, or one of the other forms, perhaps packed."""
    history = History.draw(rng)
    forms = [
        [as_csv(rng.choice(list(LAYOUTS.values()))(history, rng)[:60]).encode()],
        [path.read_bytes() for path in sorted(rng.choice(sorted(FAULTS.iterdir())).glob("*.csv"))],
        rng.sample(OTHER_FORMS, rng.randint(1, 2)),
    ]
    tables = [mutated(table, rng) for table in rng.choice(forms) or OTHER_FORMS[:1]]
    if rng.random() < 0.1:
        archive = zipped({f"{at}.csv": table for at, table in enumerate(tables)})
        return [mutated(rng.choice([archive, gzip.compress(tables[0], mtime=0)]), rng)]
    return tables


def odd_options(keys, rng):
    options = {name: rng.choice(values) for name, values in CHOICES.items() if rng.random() < 0.2}
    options |= {name: rng.choice(v) for name, v in RARE_CHOICES.items() if rng.random() < 0.1}
    if rng.random() < 0.1:
        rule = {"values": [rng.choice(["North", "*", "", "[", "2*"])], "keep": rng.random() < 0.5}
        options["filters"] = {rng.choice(keys): {rng.randrange(-1, 7): rule}}
    if rng.random() < 0.1:
        options["roles"] = {rng.choice(keys): rng.choice(get_args(TableRole))}
    if rng.random() < 0.3:
        fields = [None, "unknown", *rng.choice(list(FIELDS.values()))]
        mapping = {rng.randrange(-1, 7): rng.choice(fields) for _ in range(2)}
        options["columns"] = {rng.choice(keys): mapping}
    return ImportOptions(**options)


def main(seed, rounds):
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    tables = {path.name: path.read_bytes() for path in sorted(SAMPLES.glob("*.csv"))}
    stored = (SAMPLES / "version-1.xlsx", ROOT / "tests/fixtures/v2/workbook.xlsx")
    books = [template_bytes(), *(path.read_bytes() for path in stored)]
    books.append(workbook_bytes(netout.load(ROOT / "tests/fixtures/v2/products.json")))
    network, _ = import_tables([Upload("edges.csv", tables["edges.csv"])])
    shops = Upload("e.csv", EDGES.encode())
    sales = Upload("s.csv", b"Week,Store,SKU,Qty\n1,North,Bolts,1\n2,South,P1,2\n")
    ranges = [import_tables([shops])[0], import_tables([shops, sales])[0]]
    outcomes = Counter()
    for number in range(rounds):
        rng = random.Random(f"{seed} {number}")
        into, roles = network, [*[None] * 9, "edges", "nodes", "demand"]
        if number % 2:
            into, exports = rng.choice(ranges), mutated_export(rng)
            keys = [f"{at}.csv" for at in range(len(exports))]
            uploads = [Upload(*pair, rng.choice(roles)) for pair in zip(keys, exports, strict=True)]
        elif number % 40 == 0:
            uploads = [Upload("book", mutated_workbook(rng.choice(books), rng))]
            keys = [f"book, {sheet}" for sheet in ("Settings", "Nodes", "Edges", "Demand")]
        else:
            keys = rng.sample(list(tables), rng.choice([1, 1, 2]))
            uploads = [Upload(key, mutated(tables[key], rng), rng.choice(roles)) for key in keys]
        options = odd_options(keys, rng)
        try:
            import_tables(uploads, options, into if rng.random() < 0.8 else None)
            outcomes["imported"] += 1
        except netout.ScenarioError as error:
            outcomes["refused" if str(error) else "unexplained"] += 1
        except Exception as error:
            error.add_note(f"round {number}: {options!r} {str(uploads)[:2000]}")
            raise
    print(outcomes["imported"], outcomes["refused"], outcomes["unexplained"])


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
