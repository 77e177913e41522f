"""Serial chains with Poisson demand, whose long-run cost and optimum are known without simulation.

Stages run from the shop upstream. With no processing time, the networked policy is an echelon
base-stock policy, and the shop's stock also covers the period of review.
"""

import numpy as np
from scipy import stats

import netout_core as netout


class Chain:
    def __init__(self, mean, lead_times, holding_costs, shortage_cost):
        self.mean, self.lead_times = mean, list(lead_times)
        self.holding_costs, self.shortage_cost = list(holding_costs), shortage_cost
        total = mean * (sum(lead_times) + 1)
        self.units = np.arange(int(total + 12 * total**0.5 + 30))
        spans = [lead_times[0] + 1, *lead_times[1:]]
        self.demands = [stats.poisson.pmf(self.units, mean * span) for span in spans]

    def scenario(self):
        nodes = [
            {"id": str(stage), "processing_time": 0, "holding_cost": cost}
            for stage, cost in enumerate(self.holding_costs)
        ]
        nodes[0]["demand"] = {"kind": "poisson", "mean": self.mean}
        nodes[0]["shortage_cost"] = self.shortage_cost
        nodes.append({"id": str(len(nodes)), "kind": "source"})
        edges = [
            {"from": str(stage + 1), "to": str(stage), "fraction": 1, "lead_time": lead_time}
            for stage, lead_time in enumerate(self.lead_times)
        ]
        return netout.load({"version": 1, "shortage": "backorder", "nodes": nodes, "edges": edges})

    def cost(self, targets):
        """Each stage faces its lead-time demand plus what its supplier owes it."""
        owed, chance, cost = np.zeros(1), np.ones(1), 0
        for stage in reversed(range(len(targets))):
            claims = np.add.outer(owed, self.units).ravel()
            chance = np.outer(chance, self.demands[stage]).ravel()
            cost += self.holding_costs[stage] * chance @ np.maximum(targets[stage] - claims, 0)
            short = np.maximum(claims - targets[stage], 0).round(9)
            owed, places = np.unique(short, return_inverse=True)
            chance = np.bincount(places, chance)
        return cost + self.shortage_cost * chance @ owed

    def best_targets(self):
        """Clark and Scarf's recursion over echelon stock."""
        reach = len(self.units)
        levels = np.arange(-reach * (len(self.demands) + 1), reach)
        added = -np.diff([*self.holding_costs, 0])
        penalty = (self.shortage_cost + self.holding_costs[0]) * np.maximum(-levels, 0)
        echelon = []
        for value, demand in zip(added, self.demands, strict=True):
            expected = np.convolve(value * levels + penalty, demand)[: len(levels)]
            best = np.argmin(np.where(levels >= 0, expected, np.inf))
            penalty = np.where(levels < levels[best], expected, expected[best])
            echelon.append(levels[best])
        return np.diff([0, *np.minimum.accumulate(echelon[::-1])[::-1]])
