"""The length of a shortest tour, by branch and bound on the assignment relaxation."""

import heapq
from itertools import count

import numpy as np
from numpy.typing import NDArray

Costs = NDArray[np.int64]

#: The cost of an arc that may not be taken: more than any tour, and far from overflow.
_BARRED = 2**40


def shortest_tour(costs: Costs) -> int:
    """The least cost of one cycle through all cities. Quick when costs are random and one-way."""
    serial = count()
    open_problems: list[tuple[int, int, list[int], Costs]] = []

    def relax(problem: Costs) -> None:
        successors = _cheapest_successors(problem)
        cost = int(problem[np.arange(len(problem)), successors].sum())
        heapq.heappush(open_problems, (cost, next(serial), successors, problem))

    relax(np.where(np.eye(len(costs), dtype=np.bool_), _BARRED, costs))
    while True:
        cost, _, successors, problem = heapq.heappop(open_problems)
        cycle = _shortest_cycle(successors)
        if len(cycle) == len(costs):
            return cost
        # A tour lacks some arc of this cycle. Branch on the first one that it lacks.
        for city in cycle:
            without = problem.copy()
            without[city, successors[city]] = _BARRED
            relax(without)
            problem[city, np.arange(len(costs)) != successors[city]] = _BARRED


def _shortest_cycle(successors: list[int]) -> list[int]:
    cycles = []
    for start in range(len(successors)):
        cycles.append([start])
        while (city := successors[cycles[-1][-1]]) != start:
            cycles[-1].append(city)
    return min(cycles, key=len)


def _cheapest_successors(costs: Costs) -> list[int]:
    """A cheapest assignment of columns to rows: the Hungarian method, by shortest paths."""
    size = len(costs)
    owner = np.full(size, -1)
    price = np.zeros(size, dtype=np.int64)
    for newcomer in range(size):
        distance = costs[newcomer] - price
        previous = np.full(size, -1)
        settled = np.zeros(size, dtype=np.bool_)
        while True:
            column = int(np.where(settled, np.iinfo(np.int64).max, distance).argmin())
            settled[column] = True
            if owner[column] < 0:
                break
            reduced = costs[owner[column]] - price
            onward = distance[column] + reduced - reduced[column]
            shorter = ~settled & (onward < distance)
            distance[shorter], previous[shorter] = onward[shorter], column
        price[settled] += distance[settled] - distance[column]
        while previous[column] >= 0:
            owner[column], column = owner[previous[column]], int(previous[column])
        owner[column] = newcomer
    return np.argsort(owner).tolist()
