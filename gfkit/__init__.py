"""From patterns, a rule, a formula or a recurrence to counts, a proved generating function and its asymptotics.

Each name is imported when it is first used, so that `import gfkit` and `gfkit --help` load no mathematics.
"""

import importlib as _importlib
import typing as _typing

from gfkit import packages as _packages

_packages.load()

__version__ = "0.1.0"

# A public name has a line in `_HOMES`, and one below it for type checkers. No submodule may share its name.
_HOMES = {
    "Equations": "gfkit.sources.public",
    "Error": "gf.errors",
    "InputError": "gf.errors",
    "LimitError": "gf.errors",
    "OutOfReach": "gf.errors",
    "Rule": "gfkit.sources.public",
    "Asymptotics": "gfkit.api.asymptotic_result",
    "asymptotics": "gfkit.api.asymptotics",
    "Distribution": "gfkit.api.distribution_result",
    "distribution": "gfkit.api.distribution",
    "Guess": "gfkit.api.guess",
    "guess": "gfkit.api.guess",
    "audit": "gfkit.api.audits.audit",
    "Audit": "gfkit.api.audits.result",
    "Audits": "gfkit.api.audits.result",
    "Check": "gfkit.api.check",
    "check": "gfkit.api.check",
    "Solution": "gfkit.api.solve",
    "solve": "gfkit.api.solve",
    "Verdict": "gfkit.api.verify",
    "verify": "gfkit.api.verify",
    "InversionClass": "gfkit.sources.classes",
    "avoiding": "gfkit.sources.classes",
    "classes": "gfkit.api.classes",
    "count_shifted": "gfkit.api.classes",
    "count_words": "gfkit.api.classes",
    "equations": "gfkit.api.equations",
    "count": "gfkit.api.count",
    "term": "gfkit.api.single.term",
    "load": "gfkit.sources.dispatch",
    "tree": "gfkit.api.tree",
    "rule": "gfkit.api.rule",
    "report": "gfkit.api.report",
    "Report": "gfkit.api.report",
    "recurrence": "gfkit.api.recurrence",
    "RecurrenceResult": "gfkit.api.recurrence",
    "EqualityVerdict": "gfkit.api.equality",
    "RecurrenceVerdict": "gfkit.api.conjecture",
}
__all__ = sorted(_HOMES)

if _typing.TYPE_CHECKING:
    from gf.errors import Error as Error
    from gf.errors import InputError as InputError
    from gf.errors import LimitError as LimitError
    from gf.errors import OutOfReach as OutOfReach
    from gfkit.api.asymptotic_result import Asymptotics as Asymptotics
    from gfkit.api.asymptotics import asymptotics as asymptotics
    from gfkit.api.audits.audit import audit as audit
    from gfkit.api.audits.result import Audit as Audit
    from gfkit.api.audits.result import Audits as Audits
    from gfkit.api.check import Check as Check
    from gfkit.api.check import check as check
    from gfkit.api.classes import classes as classes
    from gfkit.api.classes import count_shifted as count_shifted
    from gfkit.api.classes import count_words as count_words
    from gfkit.api.conjecture import RecurrenceVerdict as RecurrenceVerdict
    from gfkit.api.count import count as count
    from gfkit.api.distribution import distribution as distribution
    from gfkit.api.distribution_result import Distribution as Distribution
    from gfkit.api.equality import EqualityVerdict as EqualityVerdict
    from gfkit.api.equations import equations as equations
    from gfkit.api.guess import Guess as Guess
    from gfkit.api.guess import guess as guess
    from gfkit.api.recurrence import RecurrenceResult as RecurrenceResult
    from gfkit.api.recurrence import recurrence as recurrence
    from gfkit.api.report import Report as Report
    from gfkit.api.report import report as report
    from gfkit.api.rule import rule as rule
    from gfkit.api.single.term import term as term
    from gfkit.api.solve import Solution as Solution
    from gfkit.api.solve import solve as solve
    from gfkit.api.tree import tree as tree
    from gfkit.api.verify import Verdict as Verdict
    from gfkit.api.verify import verify as verify
    from gfkit.sources.classes import InversionClass as InversionClass
    from gfkit.sources.classes import avoiding as avoiding
    from gfkit.sources.dispatch import load as load
    from gfkit.sources.public import Equations as Equations
    from gfkit.sources.public import Rule as Rule
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'gfkit' has no attribute {name!r}")
        globals()[name] = value = getattr(_importlib.import_module(_HOMES[name]), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
