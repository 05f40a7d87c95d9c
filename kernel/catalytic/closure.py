"""Find specialisations with few variables whose equations speak of these specialisations alone.

A specialisation's equation is that of its unknown, specialised. It fails where a denominator vanishes: then S(x,1,1)
needs S_z(x,1,1), which needs S_zz(x,1,1), and so on. Such a specialisation is *stuck*. While there is room for another
variable, it is kept as a section of a wider specialisation. Otherwise the kernel in a further variable has to give its
equation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from gf import progress
from gf.algebra.graphs import blocks
from gf.errors import OutOfReach
from gf.expansion.system import Atom
from gf.record import record
from kernel.catalytic.kernel_method import KernelMethod
from kernel.catalytic.specialisations import (
    Shape,
    ancestors,
    as_instance,
    growth,
    letters,
    shape,
    specialisation_of,
    widenings,
)
from kernel.catalytic.writing import atom_text
from kernel.proof.several.forms import Quotient
from kernel.proof.several.satisfied import Satisfied

MOST_SPECIALISATIONS = 1000
MOST_SHAPES = 24  # of one unknown
MOST_ARGUMENT_DEGREE = 6


@record
class SpecialisedEquation:
    """`places` has, for each atom on the right, the specialisation that stands for it, and at which instance."""

    right: Quotient
    places: dict[Atom, tuple[Atom, Atom]]


class ClosedSystem:
    """`equations` has the specialisations that the wanted series needs, in at most `width` catalytic variables."""

    def __init__(self, system: Satisfied, width: int) -> None:
        self.kernel_method = KernelMethod(system)
        self._width = width
        self._stuck: set[Shape] = set()
        self._rejected: set[Shape] = set()
        self._hosts: dict[str, list[Atom]] = defaultdict(list)
        self.wanted = system.plain(system.equations().equations[-1].name)
        self.equations = self._close(self.wanted)
        # A second round reads sections off the specialisations that the first has shown to be needed anyway.
        self._add_hosts(self.equations)
        with suppress(OutOfReach):
            self.equations = self._close(self.wanted)

    def _located(self, atom: Atom) -> tuple[Atom, Atom]:
        """The specialisation that stands for an atom, and the derivatives and arguments at which it does."""
        series, instance = specialisation_of(atom)
        if (
            not (found := self._hosted(atom, series))
            and shape(series) in self._stuck
            and len(letters(series)) < self._width
        ):
            self._add_hosts(self._widest_needs(series))
            if not (found := self._hosted(atom, series)):
                raise self._endless(series)
        return found or (series, instance)

    def _hosted(self, atom: Atom, series: Atom) -> tuple[Atom, Atom] | None:
        wider = (host for host in self._hosts[atom.name] if len(letters(host)) > len(letters(series)))
        return next(((host, instance) for host in wider if (instance := as_instance(atom, host))), None)

    def _add_hosts(self, specialisations: dict[Atom, SpecialisedEquation]) -> None:
        for series in specialisations:
            if series not in self._hosts[series.name]:
                self._hosts[series.name].append(series)

    def _widest_needs(self, series: Atom) -> dict[Atom, SpecialisedEquation]:
        """The cheapest wider specialisation of which this one is a section, with those as wide that it needs."""
        options, failures = [], []
        for wider in widenings(series):
            if shape(specialisation_of(wider)[0]) in self._rejected:
                continue
            try:
                options.append(self._close(wider, fewest=len(letters(wider))))
            except OutOfReach as failure:
                failures.append(failure)
        if not options:
            raise failures[0] if failures else self._endless(series)
        return min(
            options,
            key=lambda specialisations: (sum(shape(v) in self._stuck for v in specialisations), len(specialisations)),
        )

    def _close(self, start: Atom, fewest: int = 0) -> dict[Atom, SpecialisedEquation]:
        """All that a specialisation needs, leaving out what has fewer than `fewest` variables."""
        first = None
        while True:
            progress.report("looking for equations with fewer catalytic variables")
            choices: list[Atom] = []
            try:
                if (found := self._walk(self._located(start)[0], fewest, choices)) is not None:
                    break
            except OutOfReach as failure:
                first = first or failure
                if not (open_choices := [host for host in choices if shape(host) not in self._rejected]):
                    raise first from None
                self._rejected.add(shape(open_choices[0]))
                self._hosts.clear()
        self._refuse_differential(found)
        return found

    def _walk(self, start: Atom, fewest: int, choices: list[Atom]) -> dict[Atom, SpecialisedEquation] | None:
        """The equations of all the specialisations that are reached, or None once one turns out to be stuck.

        `choices` is kept to the wider specialisations that were chosen on the way to the present one, the latest first.
        """
        parents: dict[Atom, Atom | None] = {start: None}
        shapes: dict[str, set[Shape]] = defaultdict(set)
        equations, pending, hosts = {}, [start], set()
        for series in pending:
            path = [series, *ancestors(series, parents)]
            choices[:] = [step for step in path if step in hosts]
            since_choice = path[1 : path.index(choices[0]) + 1] if choices else path[1:]
            if growth(series, since_choice) > 1 and shape(series) not in self._stuck:
                self._stuck.add(shape(series))
                return None
            if growth(series, path[1:]) > 2:
                raise self._endless(series)
            shapes[series.name].add(shape(series))
            degree = max(argument.total_degree() for argument in series.arguments)
            if len(shapes[series.name]) > MOST_SHAPES or degree > MOST_ARGUMENT_DEGREE:
                raise OutOfReach(f"{series.name} is needed at ever new arguments, such as {self._text(series)}")
            if len(pending) > MOST_SPECIALISATIONS:
                raise OutOfReach(f"the equations do not close within {MOST_SPECIALISATIONS} specialisations")
            equations[series] = entry = SpecialisedEquation(self._equation(series), {})
            for atom in entry.right.atoms():
                if len(letters(own := specialisation_of(atom)[0])) < fewest:
                    continue
                needed, _ = entry.places[atom] = self._located(atom)
                if needed not in parents:
                    parents[needed] = series
                    pending.append(needed)
                    hosts.update({needed} - {own})
        return equations

    def _equation(self, series: Atom) -> Quotient:
        if shape(series) not in self._stuck or len(letters(series)) < self._width:
            return self.kernel_method.system.equation_of(series)
        if not any(widenings(series)):
            raise self._endless(series)
        return self.kernel_method.equation_of(series)

    def _refuse_differential(self, equations: dict[Atom, SpecialisedEquation]) -> None:
        needs = {str(series): dict(self._free_needs(entry.right)) for series, entry in equations.items()}
        specialisations = dict(zip(needs, equations, strict=True))
        for block in blocks(needs):
            for name in block:
                if any(needs[other].get(name) for other in block):
                    raise self._endless(specialisations[name])

    def _free_needs(self, right: Quotient) -> Iterator[tuple[str, bool]]:
        """Those that are used with a variable left free, each with whether it is differentiated; these last."""
        uses = (specialisation_of(atom) for atom in right.atoms())
        found = [(str(series), any(instance.derivatives)) for series, instance in uses if letters(series)]
        yield from sorted(found)

    def _endless(self, series: Atom) -> OutOfReach:
        return OutOfReach(f"{self._text(series)} depends on its own derivative with a catalytic variable left free")

    def _text(self, series: Atom) -> str:
        return atom_text(series, self.kernel_method.system)
