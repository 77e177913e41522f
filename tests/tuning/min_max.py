"""One shop with Poisson demand and a cost per order, whose long-run cost is known exactly."""

import math

import numpy as np
from scipy import stats

from tests.builders import poisson, shop


class MinMax:
    def __init__(self, mean, lead_time, holding_cost, shortage_cost, order_cost):
        self.mean, self.lead_time = mean, lead_time
        self.costs = {"holding_cost": holding_cost, "shortage_cost": shortage_cost}
        self.order_cost = order_cost
        self.longest = int(3 * (2 * order_cost * mean / holding_cost) ** 0.5) + 5
        # visits[j]: the periods of a cycle that begin with j units sold since the last order.
        chance, visits = stats.poisson.pmf(np.arange(self.longest), mean), []
        for sold in range(self.longest):
            earlier = chance[1 : sold + 1] @ visits[::-1] if sold else 1
            visits.append(earlier / (1 - chance[0]))
        self.visits = np.array(visits)

    def scenario(self):
        fields = self.costs | {"order_cost": self.order_cost}
        return shop(poisson(self.mean), self.lead_time, fields, shortage="backorder")

    def costs_by_minimum(self, target):
        """For minimum orders of 1, 2, and so on."""
        covered = self.mean * (self.lead_time + 1)
        demand = np.arange(int(covered + 12 * covered**0.5 + 20))
        left = target - np.arange(self.longest)[:, None] - demand
        charged = np.maximum(self.costs["holding_cost"] * left, -self.costs["shortage_cost"] * left)
        per_visit = charged @ stats.poisson.pmf(demand, covered)
        return (self.order_cost + (self.visits * per_visit).cumsum()) / self.visits.cumsum()

    def cost(self, target, min_order):
        return self.costs_by_minimum(target)[max(math.ceil(min_order), 1) - 1]

    def best(self):
        """The least cost, and its target and minimum order."""
        targets = range(int(2 * self.mean * (self.lead_time + 1)) + self.longest)
        table = np.array([self.costs_by_minimum(target) for target in targets])
        target, minimum = np.unravel_index(table.argmin(), table.shape)
        return float(table.min()), int(target), int(minimum) + 1
