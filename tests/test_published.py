"""Facts from the literature. Each row of the data names its source."""

import json
from pathlib import Path

import pytest
from sage.all import QQ, Infinity

from sage_hypergeo import HypergeometricFunction as F

ROWS = [json.loads(line) for line in (Path(__file__).parent / "data" / "published.jsonl").read_text().splitlines()]


def rows(kind):
    chosen = [row for row in ROWS if row["kind"] == kind]
    cases = [(F(row["top"], row["bottom"], scale=row.get("scale", 1)), row) for row in chosen]
    return pytest.mark.parametrize("h, row", cases, ids=[row.get("name", "") for row in chosen])


@rows("algebraic")
def test_algebraicity(h, row):
    assert h.is_algebraic() == row["algebraic"]
    if row["algebraic"] or row.get("bounded"):
        assert h.is_globally_bounded()


@rows("denominators")
def test_denominators(h, row):
    assert h.coefficient_denominator() == (row["denominator"] or Infinity)
    assert h.is_integral() == (row["denominator"] == 1)
    if "eisenstein" in row:
        assert h.eisenstein_constant() == (QQ(row["eisenstein"] or 0) or Infinity)


@rows("exact_value")
def test_exact_values(h, row):
    assert h(QQ(row["point"])) == QQ(row["value"])
