"""The methods in the order in which they are tried, and what is done with the form that one of them proves.

A method is a module with a function `analyse(description, digits, order)`. It returns the form of the coefficients of
the series, or None where the series is not of its kind, or raises OutOfReach with the condition that it cannot show.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from importlib import import_module

from asymptotics.analytic.comparison import compared
from asymptotics.analytic.description import Description
from asymptotics.form import AsymptoticForm
from gf.errors import OutOfReach

METHODS = ("products.meinardus", "saddles.hayman", "finite.analysis")


def proved_form(description: Description, digits: int, order: int = 1) -> AsymptoticForm | None:
    """The form of the terms, by the first method that proves one. None if the series is of no method's kind.

    Raises OutOfReach with each condition that was not shown.
    """
    conditions = []
    for name in METHODS:
        try:
            if form := import_module(f"asymptotics.analytic.{name}").analyse(description, digits, order):
                form = compared(form, description)
                return _times_factorial(form) if description.formula.exponential else form
        except OutOfReach as condition:
            conditions.append(str(condition))
    if conditions:
        raise OutOfReach("; and ".join(dict.fromkeys(conditions)))
    return None


def _times_factorial(form: AsymptoticForm) -> AsymptoticForm:
    if form.growth_class == "finite":
        return form
    whole = AsymptoticForm("super-exponential", factorial_power=Fraction(1), scaled=form)
    return replace(whole, theorem=form.theorem)
