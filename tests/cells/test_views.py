"""What plain values show, and the views plot, table, panels and overlay."""

import pytest


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("6 / 2", "3"),
        ('"β"', "β"),
        ('[1, 2.5, "a", [true]]', '[1, 2.5, "a", [true]]'),
        ("[x for x in 1..1000]", "[1, 2, 3, 4, 5, …, 996, 997, 998, 999, 1000] (1000 items)"),
        ('{a: 1 / 3, b: "x"}', "field  value\na      0.333333\nb      x"),
        ("[{a: 1, b: [1, 2]}, {a: 10, c: true}]", " a  b          c\n 1  [1, 2]\n10          true"),
        ("table({t: [1, 2], x: [0.5, nan]})", "t    x\n1  0.5\n2  NaN"),
        ('table([[1, 2], [3]], columns=["a", "b"], title="T")', "T\na  b\n1  2\n3"),
    ],
)
def test_values_show_themselves(run, code, shown):
    assert run(code) == shown + "\n"


def test_a_long_table_shows_its_ends(run):
    lines = run("table({x: span(1, 1000000, 1000000)})").splitlines()
    assert len(lines) == 23
    assert lines[-2] == "1000000"
    assert "first and last 10 of 1000000 rows" in lines[-1]


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("plot([3, 1, 2])", "line of 3 points; x from 1 to 3, y from 1 to 3"),
        ('plot(0..2, [3, nan, 5], xlabel="r")', "r from 0 to 2, y from 3 to 5"),
        ('plot([1, 2], [[1, 2], [3, 4]], labels=["a", "b"])', "b: line of 2 points"),
        ("plot([[t, 2 * t] for t in 1..20])", "2: line of 20 points; x from 1 to 20, y from 2 to"),
        ("plot([[1, 2, 3], [4]])", "2: line of 1 point;"),
        ("plot([[1, 2], [3, 4]])", "map of 2 × 2 cells, values from 1 to 4"),
        ("plot([[1, 2], [3, 4]], map=false)", "2: line of 2 points"),
        ("plot([0, 1], 5..6, [[1, 2, 3], [4, 5, 6]])", "x from 0 to 1, y from 5 to 6"),
        ('plot(["a", "b"], [1, 2])', "2 points; x in a/b"),
        ("plot({r1: [1, 2], beta2: [3, 4]})", "r₁ from 1 to 2, β₂ from 3 to 4"),
        ('plot([{a: 1, b: 5}, {a: 2, b: 7}], "b")', "b from 5 to 7"),
        (
            'plot([1, 2], style="points", ylog=true)',
            "  2 points; x from 1 to 2, y from 1 to 2 (log",
        ),
        ("plot([])", "line of 0 points"),
        ('overlay([1, 2], [3, 4], labels=["one", "two"])', "two: line of 2 points"),
        ('overlay(plot([1], ylabel="a"), plot([2], ylabel="b"))', "b: line of 1 point"),
        ('panels([plot([1]), [2, 3]], titles=["p", "q"])', "Panel (b): q"),
        ("f = plot([1]); panels(panels(f, f), f)", "Panel (c)"),
        ("f = plot([1]); panels([[f, f], [f, f]])", "Figure of 4 panels"),
        ("f = plot([1]); panels(f, panels(f, f, f), f, f)", "Figure of 6 panels"),
        ('f = plot([1]); panels(f, panels(f, f, title="T"), f, f)', "Panel (c): T"),
    ],
)
def test_figures_say_what_they_draw(run, code, said):
    assert said in run(code)


def test_a_list_of_figures_shows_each(run):
    assert run("[plot([k]) for k in 1..3]").count("Figure") == 3


def test_a_view_leaves_its_argument_unchanged(run):
    shown = run('f = plot([1], title="old"); plot(f, title="new")\nf')
    assert shown.index("Figure: new") < shown.index("Figure: old")


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("plot(3)", "Cannot draw a number"),
        ('plot(["a"])', "must hold numbers"),
        ("plot([1, 2], [1, 2, 3])", "2 x values for 3 values"),
        ('plot([[1, 2, 3], [4, 5, 6]], labels=["a"])', "1 labels for 2 lines"),
        ("plot([[[1]]])", "nested 3 deep"),
        ('plot({alpha: [1]}, "alpah")', "Did you mean alpha?"),
        ("plot([1], only=1)", "only chooses from a result"),
        ("plot([1], xlim=[1, 1])", "ends of xlim must differ"),
        ("plot([1], ylim=3)", "[a, b] or a..b"),
        ("plot([1], ylog=true, ylim=0..1)", "must be above 0"),
        ("plot([1], size=[6, 4])", "size is in pixels"),
        ('plot([1], colours=["bleu"])', '"bleu" is not a colour'),
        ('plot([1], style="dots")', '"points"'),
        ("panels([])", "at least one figure"),
        ("panels([[1] for k in 1..101])", "too many"),
        ('panels([1], [2], titles=["a"])', "1 titles for 2 figures"),
        ("overlay(panels([1], [2]), [3])", "has several panels"),
        ("table(3)", "Cannot make a table of a number"),
        ('table([[1, 2]], columns=["a"])', "1 names for 2 columns"),
    ],
)
def test_bad_input_names_its_cause(error, code, cause):
    assert cause in error(code)


@pytest.mark.parametrize(("start", "warnings"), [(2, 0), (2000, 1)])
def test_an_overlay_checks_the_times_of_each_figure(command, start, warnings):
    done = command("-e", f"overlay([plot([t, t + 9], [1, 2]) for t in [0, 1, {start}, {start}]]);")
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("Warning") == done.stderr.count("figure 3 has x from") == warnings
