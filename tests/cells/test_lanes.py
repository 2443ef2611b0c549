"""Work that runs across lanes: a point of a sweep has the bits that it has alone, and is right."""

import numpy as np
import pytest

MODELS = """
allee = define("x(t+1) = x * exp(r * (1 - x) * (x - A))", r=2.5, A=0.2, start=[0.8])
henon = define("x(t+1) = 1 - a*x^2 + y; y(t+1) = b*x", a=1.4, b=0.3)
lorenz = define("x' = s*(y - x); y' = x*(r - z) - y; z' = x*y - b*z", s=10, r=28, b=8/3)
stiff = define("u' = k * (v - u); v' = 1 - u * v", k=1, start=[2, 0.1])
three = metapopulation(allee, network("line", 3), mu=0.02, site[1].A=0.3)
"""


@pytest.mark.parametrize(
    ("call", "values"),
    [
        ("equilibria(allee, A=v).state", "centres(0, 1.2, 70)"),
        ("equilibria(henon, a=v).eigenvalues", "centres(-0.3, 1.4, 19)"),
        ("equilibria(henon, seed=v).state", "1..9"),
        ("equilibria(lorenz, r=v).eigenvalues", "centres(0, 30, 11)"),
        ("equilibria(three, mu=v).state", "centres(0, 0.1, 9)"),
        ("stability(three, mu=v).radius", "centres(0, 0.1, 9)"),
        ("stability(stiff, k=v).growth", "each(1, 1e6, 3, 1e7, 5, 6, 7, 8, 9)"),
        ("turing(lorenz, r=v).state", "centres(2, 20, 3)"),
        ('stability(model("fuzzy_logistic", levels=5), a=v).radius', "centres(2, 3.4, 9)"),
        ('simulate(model("blowfly"), steps=30, abiotic=v).final', "centres(0.1, 1, 19)"),
        ("histogram(henon, steps=500, bins=7, a=v).shares", "centres(0.1, 1.4, 19)"),
    ],
)
def test_a_point_of_a_sweep_has_the_bits_that_it_has_alone(value, call, values):
    code = f"{MODELS}f(v) = {call}\nprint([f({values}), [f(v) for v in {values}]])"
    swept, alone = value(code, env={"OMP_NUM_THREADS": 1})
    assert swept == alone == value(code, env={"OMP_NUM_THREADS": 3})[0]


def test_every_point_of_a_sweep_finds_all_its_equilibria(value):
    found = value(f"{MODELS}print(equilibria(lorenz, r=centres(0, 30, 100)).state)")
    for r, states in zip(np.arange(0.15, 30, 0.3), found, strict=True):
        side = np.sqrt(8 / 3 * max(r - 1, 0))
        wings = [[-side, -side, r - 1], [0, 0, 0], [side, side, r - 1]]
        np.testing.assert_allclose(states, wings if r > 1 else [[0, 0, 0]], rtol=1e-12)


@pytest.mark.parametrize("order", [3, 7, 26])
def test_newton_solves_a_system_whose_diagonal_is_zero(value, order):
    """Only an exchange of rows gives a first pivot."""
    rng = np.random.default_rng(order)
    matrix = np.roll(np.eye(order), 1, axis=1) * rng.integers(2, 9, order) + np.eye(order, k=-2)
    root = rng.integers(1, 5, order)
    equations = "; ".join(
        f"x{i}' = " + " + ".join(f"{a} * (x{j} - {root[j]})" for j, a in enumerate(row) if a)
        for i, row in enumerate(matrix)
    )
    np.testing.assert_allclose(value(f'print(equilibria(define("{equations}")).state)'), [root])


@pytest.mark.parametrize(
    "entries",
    [(1, 2, 3, 4), (1, -2, 3, 1), (1e-9, 5, 0, 1e9), (2, 1, -1, 0), (1e120, 1e120, 3e120, -1e120)],
)
def test_the_eigenvalues_of_two_components(value, entries):
    a, b, c, d = entries
    found = value(
        'm = define("x(t+1) = a*x + b*y; y(t+1) = c*x + d*y", a=1, b=1, c=1, d=1)\n'
        f"e = evaluate(m, [0, 0], a={a}, b={b}, c={c}, d={d}).eigenvalues\n"
        "print([real(e), imag(e)])"
    )
    got = np.sort_complex(np.array(found[0]) + 1j * np.array(found[1]))
    want = [1, 1] if entries == (2, 1, -1, 0) else np.linalg.eigvals([[a, b], [c, d]])
    np.testing.assert_allclose(got, np.sort_complex(want), rtol=1e-14)


def test_normal_draws_are_those_of_box_and_muller(value):
    """The draw is worked out again from its counters, with the logarithm and cosine of NumPy."""
    golden = np.uint64(0x9E3779B97F4A7C15)

    def scramble(z):
        for shift, factor in [(30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)]:
            z = (z ^ (z >> np.uint64(shift))) * np.uint64(factor)
        return z ^ (z >> np.uint64(31))

    def subkey(key, index):
        return scramble(key + np.array([index + 1], np.uint64) * golden)

    key = scramble(scramble(np.arange(2, 5002, dtype=np.uint64)) + np.uint64(2))
    for _ in ("time", "site", "try", "parameter"):
        key = subkey(key, 0)
    u, v = ((subkey(scramble(key + golden), k) >> np.uint64(11)) * 2.0**-53 for k in (0, 1))
    found = value(
        'm = define("x(t+1) = a", a=0)\n'
        "print(simulate(m, a=normal(0, 1), steps=1, seed=1..5000).final)"
    )
    radius = np.sqrt(-2 * np.log1p(-u))
    assert np.abs(found / radius - np.cos(2 * np.pi * v)).max() < 1.5e-15
