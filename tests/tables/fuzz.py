"""Imports mutated tables with odd options: `python -m tests.tables.fuzz SEED ROUNDS`.

Anything but a scenario or a ScenarioError ends the process with a traceback.
"""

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

from .support import SAMPLES, unzipped, zipped

MEMORY = 3 * 2**30
PIECES = [
    *(bytes([byte]) for byte in b'\x00\xff\xe9\n\r\t,;|"%-0'),
    *(b"", b"1e308", b"-1e12", b"1e-320", b"9" * 400, b"nan", b"1,234", b"0.0", b"999999999"),
    *(b"9999-12-31", b"1900-01-01", b"2024-W53", b"01/02/03", b"Jan", b"Q5 2024", b"2 years"),
    *(b"Total", b"date", b"node", b"from", b"year", b"kind", b"source", b"series", b"Plant"),
    *(b"sep=\n", b"#N/A", b"\xef\xbb\xbf", b"\xff\xfe", b"XFD1048576", b"from 1 x 1e999"),
    *("²".encode(), "٣".encode(), "\u200b".encode(), b"x" * 300, b"Demand per week"),
]
CHOICES = {
    "date_order": ["dmy", "mdy", "ymd"],
    "decimal_mark": ["point", "comma"],
    "encoding": ["cp1250", "utf-16", "utf-7", "hex", "idna", "unicode_escape", "\x00", "undefined"],
    "period": ["day", "week", "month"],
    "lead_time_unit": ["day", "week", "month"],
    "fit": ["normal", "poisson", "negative_binomial", "ar1", "uniform", "constant"],
}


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


def odd_options(keys, rng):
    options = {name: rng.choice(values) for name, values in CHOICES.items() if rng.random() < 0.2}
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
    outcomes = Counter()
    for number in range(rounds):
        rng = random.Random(f"{seed} {number}")
        if number % 40 == 0:
            uploads = [Upload("book", mutated_workbook(rng.choice(books), rng))]
            keys = [f"book, {sheet}" for sheet in ("Settings", "Nodes", "Edges", "Demand")]
        else:
            keys = rng.sample(list(tables), rng.choice([1, 1, 2]))
            roles = [*[None] * 9, "edges", "nodes", "demand"]
            uploads = [Upload(key, mutated(tables[key], rng), rng.choice(roles)) for key in keys]
        options = odd_options(keys, rng)
        try:
            import_tables(uploads, options, network if rng.random() < 0.8 else None)
            outcomes["imported"] += 1
        except netout.ScenarioError as error:
            outcomes["refused" if str(error) else "unexplained"] += 1
        except Exception as error:
            error.add_note(f"round {number}: {options!r} {str(uploads)[:2000]}")
            raise
    print(outcomes["imported"], outcomes["refused"], outcomes["unexplained"])


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
