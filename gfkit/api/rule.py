"""`rule`: the succession rule of a class, or a typed rule as it was read."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from textwrap import wrap
from typing import Any

from gf.errors import Status
from gf.inversion.classes import caveat
from gf.objects.patterns.construction import simplest
from gf.objects.patterns.meanings import WIDTH, legend, meanings
from gf.syntax.printing.latex import rule_lines
from gf.syntax.printing.text import rule_text
from gfkit.deadline import in_time, time_limit
from gfkit.render.results import Result
from gfkit.render.typesetting import display, prose
from gfkit.sources.base import Source
from gfkit.sources.dispatch import Folder, SourceLike, as_source, looked_up, varied
from gfkit.sources.kinds.classes import ClassSource
from gfkit.sources.public import Rule


@dataclass(frozen=True, eq=False)
class RuleReport(Result, Rule):
    """A rule with what is known of it. `str` of it is a .rule file, whose comments say what each label means.

    `notes` are these comments, `caveat` names what is taken as given, and `rule` is the rule without them.
    """

    notes: tuple[str, ...] = field(default=(), compare=False)
    caveat: str | None = field(default=None, compare=False)
    status: Status = field(default="proved", compare=False)
    _COMMENT = "# "

    @property
    def rule(self) -> Rule:
        return Rule(self.axioms, self.productions, self.counted, marks=self.marks)

    def __eq__(self, other: object) -> bool:
        return self.rule == (other.rule if isinstance(other, RuleReport) else other)

    def __hash__(self) -> int:
        return hash(self.rule)

    def _repr_latex_(self) -> str:
        return self.as_latex(brief=True)

    def _plain(self, brief: bool) -> str:
        comments = (f"# {line}" for note in self._comments for line in wrap(note, WIDTH, subsequent_indent="  "))
        return "\n".join([*comments, rule_text(self)])

    def _typeset(self, brief: bool) -> str:
        return display([*rule_lines(self), *(line for note in self._comments for line in prose(note))])

    def _fields(self) -> dict[str, Any]:
        fields = {"status": self.status, "rule": rule_text(self), "notes": list(self.notes)}
        return fields | ({"caveat": self.caveat} if self.caveat else {})

    @property
    def _comments(self) -> list[str]:
        return [*self.notes, *([f"Note: {self.caveat}."] if self.caveat else [])]


def rule(
    source: SourceLike,
    *,
    words: int | None = None,
    statistic: str | None = None,
    terms: SourceLike = None,
    offset: int | None = None,
    timeout: float | None = None,
    oeis: Folder = None,
    online: bool = False,
) -> RuleReport:
    """The succession rule of a class, checked against its patterns. For a rule that was typed, how it was read.

    Raises `OutOfReach`, with the reason, where no rule is found. `words` and `statistic` are as in `solve`.

    >>> print(rule("Av(123)").rule)
    axiom (0)
    (k) -> (k+1)
    (k) -> (i) for i in 1..k
    """
    with time_limit(timeout):
        checked = as_source(varied(looked_up(source, oeis, online), words, statistic), offset, terms)
        return in_time(_rule, checked).about(checked.subject)


def _rule(source: Source) -> RuleReport:
    found = source.rule()
    report = RuleReport(found.axioms, found.productions, found.counted, marks=found.marks, notes=source.legend())
    if not isinstance(source, ClassSource):
        return report
    if (grammar := simplest(source.avoiders, rule=True)) is None:
        return replace(report, caveat=caveat(found))
    return replace(report, notes=(*legend(source.avoiders, grammar), *meanings(grammar)))
