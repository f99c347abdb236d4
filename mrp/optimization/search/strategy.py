"""The search of one part: quick means first, and the others for as long as there is time."""

import time
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from mrp.model.plant import Plant
from mrp.optimization.bounds.ascent import Ascent
from mrp.optimization.bounds.pricing import item_by_item_bound
from mrp.optimization.clock import Clock, OutOfTimeError
from mrp.optimization.problem.candidates import SPARE_HOURS, Candidate
from mrp.optimization.problem.covering import cover_from
from mrp.optimization.problem.network import Network
from mrp.optimization.program.formulation import Program, formulate
from mrp.optimization.search.incumbent import Incumbent
from mrp.optimization.search.levelling import level
from mrp.optimization.search.neighbourhoods import Neighbourhoods
from mrp.optimization.search.outright import solve_outright
from mrp.optimization.search.sweeps import Guide, sweep
from mrp.planning import run
import os

P = lambda k, d: float(os.environ.get(k, d))


def log(self, what):
    if os.environ.get("LOG"):
        print(
            f"{time.process_time():6.1f} {what:10} {self.best.plan.cost:.0f} {self.best.plan.lateness} {self.best.plan.overload:.2f} bound {self.best.bound:.0f}",
            flush=True,
        )


_SMALL, _MEDIUM = 150, 2_000  # setups; a small part is solved outright, and a medium one may be
_MOST_CELLS = 2_000_000  # (items + BOM lines) x periods, of a program that fits into memory with ease
_SWEEPS_FOR_A_PROGRAM = 15  # building one cannot be interrupted, and takes about as long as this many sweeps


class Search:
    def __init__(self, plant: Plant) -> None:
        self._network = Network(run(plant))
        self.best = Incumbent(Candidate(self._network, self._network.rule))
        self.is_finished = False
        self._lean = self.best.rule
        self._random = np.random.default_rng(0)
        self._sweep_seconds, self._has_climbed = np.inf, False

    @property
    def size(self) -> int:
        return len(self._network.plant.nodes) * self._network.periods

    def begin(self, clock: Clock) -> None:
        """A fair plan and a first bound."""
        with suppress(OutOfTimeError):
            clock.check()
            lean = cover_from(self._network, self._network.allowed)
            self.best.offer(lean)
            self._lean = lean if lean.lateness <= self.best.plan.lateness else self.best.plan
            began = time.monotonic()
            self._descend(self.best.plan, 1, clock)
            self._sweep_seconds = time.monotonic() - began
            if self._affords_a_program(clock):
                self.best.learn(item_by_item_bound(self._program, clock))
                self.is_finished = self._is_proved()

    def advance(self, clock: Clock) -> None:
        with suppress(OutOfTimeError):
            if not self._affords_a_program(clock):
                self._anneal(clock)
            elif self.size <= _MEDIUM:
                self.is_finished = solve_outright(
                    self._program, self.best, clock.share(0.7 if self.size <= _SMALL else 0.15)
                )
            if not self.is_finished and clock.left:
                self._search_at_length(clock)

    def _search_at_length(self, clock: Clock) -> None:
        log(self, "start")
        if not self._has_climbed:
            self._has_climbed = True
            self._follow_the_relaxation(clock.share(P("RS", 0.7)))
            self._anneal(clock.share(0.2))
            log(self, "annealed")
        neighbourhoods = Neighbourhoods(self._program, self._random)
        n = 0
        while clock.left and not self.is_finished:
            neighbourhoods.improve(self.best, clock)
            n += 1
            if n % 20 == 0:
                log(self, f"lns {n} {neighbourhoods._setups:.0f}")
            self.is_finished = self._is_proved()
            if neighbourhoods.are_worn_out and self.size <= _MEDIUM:
                self.is_finished = solve_outright(self._program, self.best, clock)

    def _follow_the_relaxation(self, clock: Clock) -> None:
        """Raise the bound, and then harden the mixture of plans behind it into one."""
        ascent = Ascent(self._program, self.best.plan)
        for done in clock.share(0.45).steps(500):
            self.best.learn(ascent.climb(0.06**done))
        log(self, "climbed")
        for done in clock.share(0.5).steps(400):
            ascent.dive(done)
        unit_cost, setup_cost = ascent.pricing.cost_of_hours()
        guide = Guide.of(self.best.plan)
        setup_cost = (guide.setup_cost + setup_cost) * (1.05 - ascent.setups)
        plan = sweep(
            Guide(ascent.setups > 0.3, ascent.started.cumsum(axis=1), setup_cost, unit_cost),
            self._lean,
            clock,
        )
        if os.environ.get("LOG"):
            print("dived", plan.cost, plan.overload, np.histogram(ascent.setups, 5, (0, 1.001))[0])
        self.best.offer(plan)
        if len(self._network.plant.routings):
            if levelled := level(self._program, plan, self.best.plan, clock):
                self.best.offer(levelled)
        else:
            self._descend(plan, 6, clock)
        log(self, "dived")

    def _descend(self, plan: Candidate, sweeps: int, clock: Clock) -> None:
        for _ in range(sweeps):
            plan = sweep(Guide.of(plan), self._lean, clock)
            self.best.offer(plan)

    def _anneal(self, clock: Clock) -> None:
        """Sweeps with setup costs that are shaken less and less. They know nothing of capacity."""
        plan = self.best.plan
        for done in clock.steps(0 if self._has_climbed and len(self._network.plant.routings) else 300):
            plan = sweep(
                Guide.of(plan).shaken(P("HEAT", 0.2) * max(0.95 - done, 0), self._random),
                self._lean,
                clock.within(1e9),
            )
            self.best.offer(plan)

    def _affords_a_program(self, clock: Clock) -> bool:
        cells = self.size + len(self._network.plant.lines) * self._network.periods
        is_built = "_program" in vars(self)
        return is_built or (cells <= _MOST_CELLS and clock.left > _SWEEPS_FOR_A_PROGRAM * self._sweep_seconds)

    @cached_property
    def _program(self) -> Program:
        return formulate(self._network, self.best.plan)

    def _is_proved(self) -> bool:
        plan = self.best.plan
        is_least_late = plan.waits.sum() == self._program.waits.queue.unavoidable
        return bool(
            is_least_late
            and plan.overload <= self.best.least_overload + SPARE_HOURS
            and self.best.is_cheapest
        )
