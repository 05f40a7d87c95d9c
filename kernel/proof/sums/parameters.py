"""What a proof says of parameters. They are indeterminates, so it is about rational functions of them.

Wherever nothing is divided by 0, putting in values commutes with evaluating the formula. So it holds for those values.
"""

from __future__ import annotations

from collections.abc import Sequence

from gf.expansion.sequences.terms import Evaluation

_SHOWN = 4


def excluded_values(evaluations: Sequence[Evaluation]) -> str | None:
    """The caveat, with the divisors that these evaluations have met."""
    if not (parameters := sorted({name for done in evaluations for name in done.problem.parameters})):
        return None
    for evaluation in evaluations:
        evaluation.affordable(evaluation.problem.settled + _SHOWN, 1.0)
    divisors = list({factor: None for evaluation in evaluations for factor in evaluation.compiler.excluded})
    zeros = ", ".join([f"{factor} = 0" for factor in divisors[:_SHOWN]] + ["..."] * (len(divisors) > _SHOWN))
    return f"for all values of {', '.join(parameters)} at which no divisor is 0" + f", which excludes {zeros}" * bool(
        zeros
    )
