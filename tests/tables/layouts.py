"""Writes a history of products, stores and times in the layouts that planners' systems give."""

import csv
import io
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product

STORES = ["North", "South", "München 2", "007"]
PRODUCTS = ["Bolts", "Colgate Total", "100234", "P1", "Pump, 5 bar", "All Purpose Cleaner"]
EDGES = "from,to\nMill,Hub\n" + "".join(f"Hub,{store}\n" for store in STORES)
WORDS = [
    words.split("|")
    for words in (
        "Store|Product|Date|Quantity|{} Total|Grand Total|Row Labels",
        "Filiale|Artikelnummer|Datum|Menge|{} Ergebnis|Gesamtergebnis|Zeilenbeschriftungen",
        "Tienda|Código de artículo|Fecha|Cantidad|Total {}|Total general|Etiquetas de fila",
    )
]
KINDS = ("store", "product", "time")


@dataclass
class History:
    """`values` is by (store, product, period). Times are months if `monthly`, and else weeks."""

    values: dict
    first: int
    monthly: bool
    words: list

    @classmethod
    def draw(cls, rng):
        stores = rng.sample(STORES, rng.randint(2, 3))
        products = rng.sample(PRODUCTS, rng.randint(2, 3))
        periods = range(rng.randint(4, 16))
        values = {
            key: rng.choice([0, 1, rng.randint(2, 999)])
            for key in product(stores, products, periods)
        }
        return cls(values, rng.randrange(12), rng.random() < 0.5, rng.choice(WORDS))

    def expected(self):
        found = defaultdict(lambda: defaultdict(list))
        for (store, item, _), value in self.values.items():
            found[item][store].append(value)
        return found

    def day(self, period):
        if self.monthly:
            year, month = divmod(self.first + period, 12)
            return date(2023 + year, month + 1, 1)
        return date(2023, 10, 9) + timedelta(weeks=self.first + period)

    def label(self, key, kind):
        day = self.day(key[2])
        year, week, _ = day.isocalendar()
        return {
            "store": key[0],
            "product": key[1],
            "time": day.isoformat(),
            "short": f"{day:%y/%m/%d}",
            "year": day.year if self.monthly else year,
            "quarter": f"Qtr{(day.month + 2) // 3}",
            "part": f"{day:%b}" if self.monthly else f"W{week}",
        }[kind]

    def title(self, kind):
        part = "Months" if self.monthly else "Week"
        titles = dict(zip(KINDS, self.words, strict=False))
        return (
            titles | {"short": titles["time"], "year": "Years", "quarter": "Quarters", "part": part}
        )[kind]


def _tree(history, kinds, subtotals):
    """Each group and leaf from the top down, as (labels, keys, whether it is a closing total)."""

    def below(path, keys):
        if len(path) == len(kinds):
            return
        groups = defaultdict(list)
        for key in keys:
            groups[history.label(key, kinds[len(path)])].append(key)
        for label, own in groups.items():
            yield (*path, label), own, False
            yield from below((*path, label), own)
            if subtotals and len(path) + 1 < len(kinds):
                yield (*path, label), own, True

    return list(below((), list(history.values)))


def pivot(history, down, across=(), form="tabular", subtotals=True, repeat=False):
    """A pivot table in one of Excel's three forms, with grand totals if it has subtotals."""
    *_, quantity, total_of, grand_total, row_labels = history.words
    everything = list(history.values)
    tree = _tree(history, across, subtotals)
    columns = [entry for entry in tree if entry[2] or len(entry[0]) == len(across)]
    heads = _written(
        [_closed(path, total, total_of) for path, _, total in columns], len(across), repeat
    )
    keys = [set(own) for _, own, _ in columns]
    if subtotals or not across:
        heads.append([grand_total if across else quantity, *[""] * (len(across) - 1)])
        keys.append(set(everything))
    titles = [row_labels] if form == "compact" else [history.title(kind) for kind in down]
    rows = [[*[""] * len(titles), *level] for level in zip(*heads, strict=True)]
    rows[-1][: len(titles)] = titles
    if across and history.first % 4:
        rows.insert(
            0, [f"Sum of {quantity}", *[""] * (len(titles) - 1), *map(history.title, across)]
        )

    def figures(own):
        return [sum(history.values[key] for key in own if key in column) for column in keys]

    entries = _tree(history, down, subtotals and form == "tabular")
    if form == "tabular":
        entries = [entry for entry in entries if entry[2] or len(entry[0]) == len(down)]
    paths = [_closed(path, total, total_of) for path, _, total in entries]
    labels = (
        [path[-1:] for path in paths] if form == "compact" else _written(paths, len(down), repeat)
    )
    for label, (path, own, _) in zip(labels, entries, strict=True):
        rows.append([*label, *(figures(own) if subtotals or len(path) == len(down) else ())])
    if subtotals:
        rows.append([grand_total, *[""] * (len(titles) - 1), *figures(everything)])
    return rows


def _closed(path, total, total_of):
    return (*path[:-1], total_of.format(path[-1])) if total else path


def _written(paths, depth, repeat):
    """Without `repeat`, a label is left empty while it and those before it stay the same."""
    written, before = [], ()
    for path in paths:
        same = (
            0
            if repeat
            else next(
                (at for at, label in enumerate(path) if before[at : at + 1] != (label,)), len(path)
            )
        )
        written.append([*[""] * same, *path[same:], *[""] * (depth - len(path))])
        before = path
    return written


def order_lines(history, rng):
    """Each figure as several lines, among cancelled ones, reversals and returns."""
    store, item, time, quantity = history.words[:4]
    lines = []
    for key, value in history.values.items():
        some, extra = rng.randint(0, value), rng.randint(1, 5000)
        parts = [(some, "closed"), (value - some, "open")]
        parts += rng.choice(
            [
                [],
                [(extra, "Cancelled")],
                [(extra, "closed"), (-extra, "closed")],
                [(extra, "closed"), (extra, "Return")],
            ]
        )
        moment = f"{history.label(key, 'time')} {rng.randrange(24):02}:{rng.randrange(60):02}"
        lines += [
            [moment, key[1], status, amount, amount * 2.5, key[0]] for amount, status in parts
        ]
    rng.shuffle(lines)
    header = ["Order no", time, item, "Status", quantity, "Net value", f"{store} xyz"]
    return [header, *([f"SO-{number}", *line] for number, line in enumerate(lines))]


def _mixed(rng, *kinds):
    return rng.sample(kinds, len(kinds))


def _any_pivot(history, rng, down, across=()):
    form = rng.choice(["tabular", "outline", "compact"])
    return pivot(
        history, down, across, form, subtotals=rng.random() < 0.7, repeat=rng.random() < 0.3
    )


def _years(history):
    return (
        ["year", "quarter", "part"] if history.monthly and history.first % 2 else ["year", "part"]
    )


def _flat(history, kinds, across=()):
    return pivot(history, kinds, across, subtotals=False, repeat=True)


def _without_years(history, rng):
    if rng.random() < 0.5:
        header, *rows = _flat(history, [*_mixed(rng, "store", "product"), "year", "part"])
        return [row[:2] + row[3:] for row in (header, *rows)]
    rows = _flat(history, ["store", "product"], ["year", "part"])
    return rows[[row[0] for row in rows].index(history.title("store")) :]


LAYOUTS = {
    "long": lambda h, rng: _flat(h, _mixed(rng, *KINDS)),
    "two-digit years": lambda h, rng: _flat(h, ["short", "store", "product"]),
    "order lines": order_lines,
    "pivot without columns": lambda h, rng: _any_pivot(h, rng, _mixed(rng, *KINDS)),
    "dates across": lambda h, rng: _any_pivot(h, rng, _mixed(rng, "store", "product"), ["time"]),
    "stores across": lambda h, rng: _any_pivot(h, rng, _mixed(rng, "time", "product"), ["store"]),
    "years above": lambda h, rng: _any_pivot(h, rng, _mixed(rng, "store", "product"), _years(h)),
    "years down": lambda h, rng: _any_pivot(h, rng, ["product", *_years(h)], ["store"]),
    "stores and products across": lambda h, rng: _any_pivot(
        h, rng, ["time"], _mixed(rng, "store", "product")
    ),
    "products and dates across": lambda h, rng: _any_pivot(
        h, rng, ["store"], _mixed(rng, "time", "product")
    ),
    "no years": _without_years,
}


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()
