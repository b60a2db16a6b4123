"""Take symbolic expressions apart, and read Sage's own ``hypergeometric``."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any

from sage.all import QQ, SR, ZZ, Rational, hypergeometric
from sage.structure.coerce import py_scalar_to_element
from sage.symbolic.operators import mul_vararg

from ..arguments import read_parameters, read_rational
from ..parameters import Parameters


def factors(expression: Any, exponent: int = 1) -> Iterator[tuple[Any, int]]:
    """The factors of a product of integer powers, with their exponents."""
    operation, operands = expression.operator(), expression.operands()
    if operation is mul_vararg:
        for operand in operands:
            yield from factors(operand, exponent)
    elif operation is operator.pow and as_rational(operands[1]) in ZZ:
        yield from factors(operands[0], exponent * int(operands[1]))
    else:
        yield expression, exponent


def as_rational(expression: Any) -> Rational | None:
    """The value of an expression that is plainly an exact rational."""
    exact = expression.is_numeric() and is_exact(expression)
    return QQ(expression.pyobject()) if exact and expression.pyobject() in QQ else None


def is_exact(expression: Any) -> bool:
    """Whether no float occurs in the expression."""
    if expression.is_numeric():
        return bool(py_scalar_to_element(expression.pyobject()).parent().is_exact())
    return all(map(is_exact, expression.operands()))


def read_multiple(argument: Any, x: Any) -> Rational:
    """The scale, for ``argument = scale * x``."""
    scale = argument / x
    if not scale.is_numeric() or scale.is_trivial_zero():
        raise ValueError(f"the argument must be a nonzero rational multiple of the variable {x}, not {argument}")
    return read_rational(scale, "the multiple of the variable")


def read_hypergeometric(expression: Any, name: str) -> tuple[Parameters, Any, int]:
    """The parameters, ``c`` and ``s`` of ``c * x^s * hypergeometric(top, bottom, scale*x)``; ``name`` is ``x``."""
    x = SR.var(name)
    series, scalar, shift = [], SR.one(), 0
    for factor, exponent in factors(expression):
        if factor.operator() is hypergeometric and exponent == 1:
            series.append(factor.operands())
        elif factor.is_symbol() and str(factor) == name:
            shift += exponent
        else:
            scalar *= factor**exponent
    if len(series) != 1 or shift < 0 or scalar.has(x):
        raise ValueError(f"{expression} is not of the form c*{name}^s*hypergeometric(top, bottom, scale*{name})")
    top, bottom, argument = series[0]
    scale = read_multiple(argument, x)
    top, bottom = read_parameters(top.operands(), "top"), read_parameters(bottom.operands(), "bottom")
    parameters = Parameters.of(top, bottom, scale)
    return parameters, scalar.pyobject() if scalar.is_numeric() else scalar, shift
