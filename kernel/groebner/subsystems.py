"""Smaller problems that give one section, for equations that differentiate it in x or move its argument.

Where A(x,y) depends on A(x*y^m,1), write A(x,y) = y^c B(x*y^m, 1/y). If the coefficient of x^n in A has degree at most
m n + c, then B is again a series with polynomial coefficients, and A(x*y^m,1) is its plain section B(u,1) at u = x*y^m.
"""

from __future__ import annotations

from dataclasses import replace

from gf.equations import Equation, Equations
from gf.errors import InputError, OutOfReach
from gf.expansion.solution import Expansion
from gf.expansion.system import Atom, System, needed_for_last
from gf.expression import Binary, Expression, Name, Negative, Number, Product, Sum, Unknown
from kernel.proof.symbols import Section

INSPECTED_TERMS = 12


def for_section(system: System, section: Section) -> Expansion:
    """The part of a system on which a section depends, with the section as its last unknown."""
    x, point = Name("x"), section.point
    size = len(system.equations[section.name].variables)
    value: Expression = Binary("/", Number(abs(point.numerator)), Number(point.denominator))
    right = Unknown(section.name, (0, section.order)[:size], (x, Negative(value) if point < 0 else value)[:size])
    name = max(system.equations, key=len) + "F"
    return Expansion(System(needed_for_last(Equations((*system.equations.values(), Equation(name, ("x",), right))))))


def sheared(expansion: Expansion, twisted: Atom) -> Expansion:
    """The same problem in the variables x*y^m and 1/y, where `twisted` is a section at (x*y^m, 1)."""
    system = expansion.system
    x, y = system.base.gens()
    slope = int(twisted.arguments[0].degrees()[1])
    shown = f"{twisted.name}({','.join(map(str, twisted.arguments))})"
    failure = OutOfReach(f"the equations hold {shown}, and no change of variables makes it a plain section")
    if twisted.arguments != (x * y**slope, y**0) or any(any(atom.derivatives) for atom in system.atoms):
        raise failure
    excess = max(
        int(expansion.coefficient(system.plain(name), n).degrees()[1]) - slope * n
        for name in system.equations
        for n in range(INSPECTED_TERMS)
    )
    try:
        result = Expansion(
            System(Equations(tuple(_shear(e, slope, max(excess, 0)) for e in system.equations.values())))
        )
        result.coefficient(result.system.plain(system.wanted), 2 * INSPECTED_TERMS)
    except InputError:
        raise failure from None
    return result


def _shear(equation: Equation, slope: int, excess: int) -> Equation:
    x, y = Name(equation.variables[0]), Name(equation.variables[-1])
    images = {} if x == y else {x: Product((x, _power(y, slope))), y: Binary("/", Number(1), y)}

    def moved(node: Expression) -> Expression:
        match node:
            case Name():
                return images.get(node, node)
            case Negative(operand):
                return Negative(moved(operand))
            case Sum(parts) | Product(parts):
                return type(node)(tuple(map(moved, parts)))
            case Binary(operator, left, right):
                return Binary(operator, moved(left), moved(right))
            case Unknown(_, _, (size,)):
                return replace(node, arguments=(moved(size),))
            case Unknown(_, _, (size, point)):
                arguments = Product((moved(size), _power(moved(point), slope))), Binary("/", Number(1), moved(point))
                return Product((_power(moved(point), excess), replace(node, arguments=arguments)))
        return node

    right = moved(equation.right)
    return replace(equation, right=Product((_power(y, excess), right)) if images else right)


def _power(base: Expression, exponent: int) -> Expression:
    return Binary("^", base, Number(exponent))
