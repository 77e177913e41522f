"""The tables of a planner's week: two products, a depot and two shops."""

import datetime

import numpy as np


def week_of(number):
    return datetime.date(2025, 1, 6) + datetime.timedelta(weeks=number)


SOLD = np.random.default_rng(3).poisson([[20, 35], [8, 12]], (41, 2, 2))
SOLD[40] *= 2


def weekly_files(folder, weeks):
    """Sales for these weeks, and the stock and open orders at their end. The first has lanes."""
    now = weeks[-1] + 1
    products, shops = ("Tea", "Cocoa"), ("North", "South")
    tables = {
        "sales": ["Date,Site,Product,Quantity"]
        + [
            f"{week_of(week)},{shop},{product},{SOLD[week, p, s]}"
            for week in weeks
            for p, product in enumerate(products)
            for s, shop in enumerate(shops)
        ],
        "stock": ["Site,Product,On hand,Min,Max"]
        + [f"{site},{p},{60 - now},80,150" for p in products for site in ("Depot", *shops)],
        "open": [
            "PO number,Site,Product,Supplier,Due date,Open quantity",
            f"PO{now},Depot,Tea,Mill,{week_of(now + 1)},{now}",
            f"TO{now},South,Cocoa,Depot,{week_of(now)},5",
        ],
    }
    if weeks[0] == 0:
        lanes = ["Mill,Depot,2", "Depot,North,1", "Depot,South,1"]
        tables["lanes"] = ["From,To,Lead time (weeks)", *lanes]
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows))
    return [folder / f"{name}.csv" for name in tables]
