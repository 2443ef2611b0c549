"""Legends and lines, judged by their pixels."""

import numpy as np
import pytest
from PIL import Image

BLUE, VERMILION, GREEN = (0x00, 0x72, 0xB2), (0xD5, 0x5E, 0x00), (0x00, 0x9E, 0x73)


@pytest.fixture
def pixels(run, tmp_path):
    def pixels(figure, before=""):
        run(f'{before}\nsave({figure}, "f.png")', cwd=tmp_path)
        return np.asarray(Image.open(tmp_path / "f.png").convert("RGB"))

    return pixels


def painted(image, colour):
    return (image == colour).all(axis=2)


def stretches(image, colour):
    """How many separate runs of columns hold the colour."""
    return (np.diff(painted(image, colour).any(axis=0).astype(int)) == 1).sum()


@pytest.mark.parametrize(
    ("second", "swatches"),
    [
        ('labels=["a", "b"]', 1),
        ('labels=["c", "b"]', 2),
        ('labels=["b", "a"]', 2),
        ('labels=["a", "b"], style="points"', 2),
    ],
)
def test_panels_share_a_legend_only_if_it_is_true_of_each(pixels, second, swatches):
    lines = "[1, 2], [[1, 2], [3, 4]], xlim=5..6"  # out of view, so that only swatches have colour
    image = pixels(f'panels(plot({lines}, labels=["a", "b"]), plot({lines}, {second}))')
    assert stretches(image, BLUE) == swatches


@pytest.mark.parametrize(
    ("figures", "swatches"),
    [
        ("ab, plain, ab", 1),
        ("ab, plain, plot(ab, legend=true)", 2),
        ("ab, ba, ab", 3),
    ],
)
def test_a_legend_holds_until_the_next(pixels, figures, swatches):
    named = "plot([1, 2], [[1, 2], [3, 4]], labels=names)"
    image = pixels(
        f"panels({figures}, xlim=5..6)",
        f'f(names) = {named}; ab = f(["a", "b"]); ba = f(["b", "a"]); plain = plot([1, 2])',
    )
    assert stretches(image, BLUE) == swatches


def test_a_map_of_histograms_marks_the_points_that_diverged(run):
    said = run('histogram(model("logistic"), a=centres(3.6, 4.4, 20), bins=10, steps=1000)')
    assert "diverged: 100" in said  # ten bins for each a above 4


def test_lines_that_coincide_all_show(pixels):
    image = pixels("plot([1, 2], [[1, 1], [1, 1], [1, 1]], legend=false)")
    shares = [painted(image, colour).sum() for colour in (BLUE, VERMILION, GREEN)]
    assert min(shares) > 0.8 * max(shares)


def test_lines_that_differ_stay_whole(pixels):
    image = pixels("plot([1, 2], [[1, 1], [2, 2]], legend=false)")
    assert stretches(image, VERMILION) == 1


def test_observations_join_the_legend(pixels, tmp_path):
    (tmp_path / "counts.csv").write_text("year,a\n0,1\n1,2\n")
    line, view = 'plot([0, 1], [1, 2], label="a")', 'xlim=5..6, xlabel="t", ylabel="n"'
    alone = pixels(f"plot({line}, {view})")
    observed = pixels(f'overlay({line}, read_table("counts.csv"), {view})')
    legend = np.s_[:50, 250:500]
    assert (alone[legend] == 255).all()
    assert (observed[legend] < 100).any()


def test_the_dots_of_a_cycle_do_not_shrink_as_it_repeats(pixels):
    once, often = (
        painted(pixels(f'plot({xs}, {xs}, style="points")'), BLUE).sum()
        for xs in ([1, 2], [1, 2] * 200)
    )
    assert once <= often < 1.5 * once


def test_axes_of_one_range_have_the_same_ticks(pixels):
    image = pixels("plot([20, 21], [20, 21], xlim=0..12.5, ylim=0..12.5, size=[330, 330])")
    ink = painted(image, (0x22, 0x22, 0x22))
    bottom = np.nonzero(ink.sum(axis=1) > 400)[0].max()
    left = np.nonzero(ink.sum(axis=0) > 400)[0].min()
    across, up = (
        (np.diff(line.astype(int)) == 1).sum()
        for line in (ink[bottom + 4, left - 2 :], ink[: bottom + 2, left - 4])
    )
    assert across == up >= 3


def test_a_free_end_keeps_its_margin(pixels):
    image = pixels("plot([100, 101], ylim=[0, inf])")
    assert np.nonzero(painted(image, BLUE))[0].min() > 45


@pytest.mark.parametrize("axes", ["", "[1, 2], [1, 2], "])
def test_a_label_names_truth_values(run, axes):
    said = run(f'plot({axes}[[true, false], [true, true]], label="stable")')
    assert "not stable: 1, stable: 3" in said


def test_a_caption_tells_no_coexistence_from_failure(run):
    said = run('plot(stability(model("fast_prey"), d=span(0.05, 1, 2), r=span(1, 2, 2)), "radius")')
    assert "2 of 4 points have no coexistence." in said
    assert "failed" not in said
