"""The pictures hold the right points, and render."""

import pytest
from sage.all import QQ

import naive
from sage_hypergeo import HypergeometricFunction as F

EXAMPLE = F(["1/3", "4/3"], ["2/3"])


def points(picture, label):
    (primitive,) = [p for p in picture if (p.options().get("legend_label") or "").startswith(label)]
    return list(zip(primitive.xdata, primitive.ydata))


def texts(picture):
    return [primitive.string for primitive in picture if hasattr(primitive, "string")]


def test_the_terms_and_vertices_are_drawn():
    h = F([-30, "1/2"], ["1/3"], scalar=5, x_valuation=2)
    picture = h.plot_newton_polygon(5)
    assert points(picture, "terms") == naive.valuations(h, 5, 99)
    assert points(picture, "vertices") == h.newton_polygon(5).vertices()


def test_an_infinite_polygon_gets_a_logarithmic_axis():
    vertices = points(EXAMPLE.plot_newton_polygon(11), "vertices")
    assert [(round(10**x) - 1, y) for x, y in vertices] == [(0, 0), (4, -1), (488, -2), (59052, -3), (7145296, -4)]


def test_breakpoints_and_parameters_are_named():
    assert texts(EXAMPLE.plot_zigzag(7, 1))[:3] == [r"$2: \alpha = 4/3$", r"$3: \alpha = 1/3$", r"$5: \beta = 2/3$"]
    assert texts(EXAMPLE.plot_parameters()) == ["1/3\n4/3", "2/3", "1"]


@pytest.mark.parametrize(
    "draw",
    [
        lambda: EXAMPLE.plot_newton_polygon(7, figsize=3),
        lambda: EXAMPLE.plot_newton_polygon(11, -(QQ(10) ** -400)),
        lambda: F([], []).plot_newton_polygon(2**127 - 1),
        lambda: F([1], ["1/2", "1/3"]).plot_newton_polygon(5, edges=9),
        lambda: F([0], []).plot_newton_polygon(2),
        lambda: EXAMPLE.plot_zigzag(2**127 - 1, 9),
        lambda: F([1], []).plot_zigzag(2),
        lambda: F([], []).plot_parameters(-1),
    ],
)
def test_rendering(draw, tmp_path):
    picture = draw()
    picture.save(str(tmp_path / "picture.png"))
    assert (tmp_path / "picture.png").stat().st_size > 2000 and all(picture.axes_labels())
