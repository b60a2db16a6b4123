"""Text and LaTeX for ``c * x^s * pFq``, laid out as in Sage 10.10."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, latex

from ..parameters import Parameters


def _is_sum(scalar: Any) -> bool:
    return " + " in str(scalar) or " - " in str(scalar)


def _sign(scalar: Any) -> str | None:
    """The whole prefix, if the scalar is 1 or -1."""
    return "" if scalar == 1 else "-" if str(scalar) == "-1" else None


def as_text(series: Parameters, scalar: Any, shift: int, name: str) -> str:
    if not scalar:
        return "0"
    prefix = _sign(scalar)
    if prefix is None:
        prefix = f"({scalar})*" if _is_sum(scalar) else f"{scalar}*"
    power = "" if shift == 0 else f"{name}*" if shift == 1 else f"{name}^{ZZ(shift)}*"
    return f"{prefix}{power}hypergeometric({series.top()}, {series.bottom()}, {series.scale * QQ[name].gen()})"


def as_latex(series: Parameters, scalar: Any, shift: int, name: str) -> str:
    if not scalar:
        return "0"
    x, prefix, gap = QQ[name].gen(), _sign(scalar), ""
    if prefix is None:
        prefix, gap = (rf"\left({latex(scalar)}\right)", "") if _is_sum(scalar) else (f"{latex(scalar)} ", " ")
    power = "" if shift == 0 else f"{latex(x)} " if shift == 1 else f"{latex(x)}^{{{ZZ(shift)}}} "
    sides = series.top(), series.bottom()
    top, bottom = (",".join(map(latex, side)) for side in sides)
    rows = gap.join(part for part in (top, r"\\", bottom, r"\end{matrix}") if part)
    return (
        rf"{prefix}{power}\,_{{{len(sides[0])}}} F_{{{len(sides[1])}}} "
        rf"\left(\begin{{matrix}} {rows}; {latex(series.scale * x)} \right)"
    )
