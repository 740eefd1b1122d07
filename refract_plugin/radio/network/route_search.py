"""The best route between two sites, and the best two that share as few hops as they can."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ...core.arrays import Floats, Integers

SHARED = 1e6  # what a hop costs more if both routes take it


class Step(NamedTuple):
    """A hop as a route takes it, from one site to the next."""

    hop: int
    start: int
    end: int


class Routes(NamedTuple):
    """The ways from one site to another: the `best`, and the best pair."""

    best: list[Step]
    first: list[Step]
    second: list[Step]

    def stretches(self) -> Iterator[tuple[list[int], list[int]]]:
        """The pair's hops between each two sites that both pass. Both may be the same one."""
        on_second = {step.end for step in self.second}
        meetings = {step.end for step in self.first if step.end in on_second}
        yield from zip(*(_cut_at(route, meetings) for route in self[1:]), strict=True)


class Graph:
    """Sites joined by hops, each of which works both ways and has a cost above 0."""

    def __init__(self, sites: Integers, cost: Floats) -> None:
        self._cost: list[float] = cost.tolist()
        self._steps: dict[int, list[Step]] = defaultdict(list)
        for hop, (a, b) in enumerate(sites.T.tolist()):
            if a != b:
                self._steps[a].append(Step(hop, a, b))
                self._steps[b].append(Step(hop, b, a))

    def routes_from(self, start: int, is_wanted: Callable[[int], bool]) -> Iterator[Routes]:
        """The routes to each wanted site that can be reached, by Suurballe's method."""
        reach, arrivals = self._search(start, lambda step: self._cost[step.hop])
        for end in sorted(filter(is_wanted, arrivals)):
            best = _trace(arrivals, end)
            taken = {step.hop: step for step in best}

            def cost(step: Step, taken: dict[int, Step] = taken) -> float:
                """Going back along the first route undoes that step of it."""
                own = self._cost[step.hop]
                if step.hop in taken:
                    own = own + SHARED if taken[step.hop] == step else -own
                return max(own + reach[step.start] - reach[step.end], 0)

            other = _trace(self._search(start, cost, end)[1], end)
            undone = {step.hop for step in other if taken.get(step.hop, step) != step}
            steps = [step for step in (*best, *other) if step.hop not in undone]
            yield Routes(best, *_untangle(steps, start, end))

    def _search(
        self, start: int, cost: Callable[[Step], float], goal: int = -1
    ) -> tuple[dict[int, float], dict[int, Step]]:
        """Dijkstra's: the least cost to each site, and the step that arrives there."""
        reach, arrivals = dict[int, float](), dict[int, Step]()
        queue = [(0.0, Step(-1, start, start))]
        while queue and goal not in reach:
            total, arrival = heapq.heappop(queue)
            if arrival.end not in reach:
                reach[arrival.end], arrivals[arrival.end] = total, arrival
                for step in self._steps[arrival.end]:
                    if step.end not in reach:
                        heapq.heappush(queue, (total + cost(step), step))
        del arrivals[start]
        return reach, arrivals


def _trace(arrivals: dict[int, Step], end: int) -> list[Step]:
    steps = []
    while end in arrivals:
        steps.append(arrivals[end])
        end = steps[-1].start
    return steps[::-1]


def _untangle(steps: list[Step], start: int, end: int) -> list[list[Step]]:
    """The two routes that some steps make up."""
    leaving, routes = defaultdict(list), []
    for step in steps:
        leaving[step.start].append(step)
    for _ in range(2):
        route = [leaving[start].pop(0)]
        while route[-1].end != end:
            route.append(leaving[route[-1].end].pop(0))
        routes.append(route)
    return routes


def _cut_at(route: list[Step], sites: set[int]) -> list[list[int]]:
    cuts = [0, *(place for place, step in enumerate(route, 1) if step.end in sites)]
    return [[step.hop for step in route[start:stop]] for start, stop in pairwise(cuts)]
