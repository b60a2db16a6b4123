"""Text and LaTeX for ``c * x^s * pFq``, laid out as in Sage 10.10."""

from __future__ import annotations

from sage.all import QQ, ZZ, latex

from ..sage_types import RingElement
from ..series import Series


def _is_sum(scalar: RingElement) -> bool:
    return not isinstance(scalar, str) and (" + " in str(scalar) or " - " in str(scalar))


def _sign(scalar: RingElement) -> str | None:
    """The whole prefix, if the scalar is 1 or -1."""
    return "" if scalar == 1 else "-" if str(scalar) == "-1" else None


def as_text(series: Series, scalar: RingElement, name: str) -> str:
    if not scalar:
        return "0"
    _, s, parameters = series
    prefix = _sign(scalar)
    if prefix is None:
        prefix = f"({scalar})*" if _is_sum(scalar) else f"{scalar}*"
    power = "" if s == 0 else f"{name}*" if s == 1 else f"{name}^{ZZ(s)}*"
    return (
        f"{prefix}{power}hypergeometric({parameters.top()}, {parameters.bottom()}, {parameters.scale * QQ[name].gen()})"
    )


def as_latex(series: Series, scalar: RingElement, name: str) -> str:
    if not scalar:
        return "0"
    _, s, parameters = series
    x, prefix, gap = QQ[name].gen(), _sign(scalar), ""
    if prefix is None:
        prefix, gap = (rf"\left({latex(scalar)}\right)", "") if _is_sum(scalar) else (f"{latex(scalar)} ", " ")
    power = "" if s == 0 else f"{latex(x)} " if s == 1 else f"{latex(x)}^{{{ZZ(s)}}} "
    sides = parameters.top(), parameters.bottom()
    top, bottom = (",".join(map(latex, side)) for side in sides)
    rows = gap.join(part for part in (top, r"\\", bottom, r"\end{matrix}") if part)
    return (
        rf"{prefix}{power}\,_{{{len(sides[0])}}} F_{{{len(sides[1])}}} "
        rf"\left(\begin{{matrix}} {rows}; {latex(parameters.scale * x)} \right)"
    )
