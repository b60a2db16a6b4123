"""
Sums, products and quotients.

A result is an element when it is a scalar multiple. Anything else goes to ``SR``, as in Sage 10.10.
Where the base ring has no place in ``SR``, a few more results are elements, and the rest are refused.
"""

from __future__ import annotations

import operator
from typing import Any

from sage.all import QQ, SR, Parent
from sage.categories.action import Action
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, coercion_model

from . import rings

_SYMBOLS = {operator.add: "+", operator.sub: "-", operator.mul: "*", operator.truediv: "/", operator.pow: "^"}


def operators(operation: Any) -> tuple[Any, Any]:
    """Python's two special methods. Sage's own would hide the advice in an error, if an operand is a Python number."""

    def apply(left: Any, right: Any) -> Any:
        left, right = py_scalar_to_element(left), py_scalar_to_element(right)
        if not isinstance(left, Element) or not isinstance(right, Element):
            return NotImplemented
        if left.parent() is right.parent():
            return (add if operation in (operator.add, operator.sub) else multiply)(operation, left, right)
        return coercion_model.bin_op(left, right, operation)

    return apply, lambda right, left: apply(left, right)


def symbolic(operation: Any, left: Any, right: Any, space: Any) -> Any:
    """The result in ``SR``, if elements of ``space`` can go there."""
    if not space._is_symbolic:
        raise TypeError(
            f"({left}) {_SYMBOLS[operation]} ({right}) is not a hypergeometric series over {space.base_ring()}; "
            "expand with power_series() first"
        )
    return operation(SR(left), SR(right))


def add(operation: Any, left: Any, right: Any) -> Any:
    """The sum or difference of two elements with the same parent."""
    space = left.parent()
    model = left if left else right
    alike = not left or not right or (left._series == right._series and left._shift == right._shift)
    if not alike and not space._is_symbolic and left._shift == right._shift:
        alike = left._with_scalar(1).is_equal_as_series(right._with_scalar(1))
    if alike:
        return model._with_scalar(operation(left._scalar, right._scalar))
    return symbolic(operation, left, right, space)


def multiply(operation: Any, left: Any, right: Any) -> Any:
    """The product or quotient of two elements with the same parent."""
    space = left.parent()
    if operation is operator.truediv and not right:
        raise ZeroDivisionError("division by the zero series")
    if not space._is_symbolic:
        if operation is operator.mul and left._series.last == 0:
            left, right = right, left
        if right._series.last == 0 or not left:
            return _times_monomial(operation, left, right._scalar, right._shift)
        if operation is operator.truediv and left._series == right._series and left._shift >= right._shift:
            return space([0], [], left._scalar / right._scalar, x_valuation=left._shift - right._shift)
    return symbolic(operation, left, right, space)


def _times_monomial(operation: Any, h: Any, c: Any, power: int) -> Any:
    space = h.parent()
    shift = h._shift + power if operation is operator.mul else h._shift - power
    if shift < 0 and h:
        raise ValueError(f"{h} is not divisible by {space.variable_name()}^{power}; expand with power_series() first")
    return h._with_scalar(operation(h._scalar, space.base_ring()(c)), max(shift, 0))


def action(space: Any, ring: Any, operation: Any, on_left: bool) -> Action | None:
    """How elements of ``ring`` combine with those of ``space``, where coercion into ``SR`` is not the answer."""
    if not isinstance(ring, Parent) or operation not in _SYMBOLS or operation is operator.pow:
        return None
    scales = operation is operator.mul or (operation is operator.truediv and on_left)
    if (scales and space.base_ring().has_coerce_map_from(ring)) or not space._is_symbolic:
        return _Mixed(ring, space, not on_left, operation)
    return None


class _Mixed(Action):
    """A series combined with something that is not one."""

    def _act_(self, other: Any, h: Any) -> Any:
        space, operation = h.parent(), self.operation()
        base, ring = space.base_ring(), other.parent()
        if operation is operator.mul or (operation is operator.truediv and not self.is_left()):
            if base.has_coerce_map_from(ring) or ring is QQ:
                return _times_monomial(operation, h, other, 0)
            monomial = rings.as_monomial(other) if rings.is_formal(other) else None
            if monomial and monomial[1] == space.variable_name():
                if base.has_coerce_map_from(ring.base_ring()) or ring.base_ring() is QQ:
                    return _times_monomial(operation, h, monomial[0], monomial[2])
        elif operation is not operator.truediv and base.has_coerce_map_from(ring) and not base(other):
            return -h if operation is operator.sub and self.is_left() else h
        return symbolic(operation, *((other, h) if self.is_left() else (h, other)), space)
