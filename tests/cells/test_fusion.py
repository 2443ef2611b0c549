"""On every instruction set: the exponential, and rules fused with a tangent or a stencil."""

import math
from decimal import Decimal

import numpy as np
import pytest

pytestmark = pytest.mark.parametrize("isa", ["portable", "avx2", "avx512"])

SOURCE = """
#include <metapop/plugin.h>
MP_RULE(step) {
    double x = MP_STATE(0), y = MP_STATE(1), z = MP_STATE(2), a = MP_PARAMETER(0);
    double growth = mp_exp(a * (1 - x) - z);
    MP_NEXT(0) = x * growth;
    MP_NEXT(1) = 0.3 * x - 0.2 * y;
    MP_NEXT(2) = 0.5 * y * x;
    MP_DERIVATIVE(0, 0, growth * (1 - a * x));
    MP_DERIVATIVE(0, 2, -x * growth);
    MP_DERIVATIVE(1, 0, 0.3);
    MP_DERIVATIVE(1, 1, -0.2);
    MP_DERIVATIVE(2, 0, 0.5 * y);
    MP_DERIVATIVE(2, 1, MP_WRITTEN(1, 0) * x / 0.6);
}
MP_RULE(other) {
    MP_NEXT(0) = MP_NEXT(1) = MP_NEXT(2) = 7;
}
MP_FUSE(whole, step, 3);
MP_FUSE(of_other, other, 3);
static const mp_fused_ability too_short = {step, 2, of_other_carry, of_other_diffuse};
#define MODEL(title, kind, ...) &(const mp_model){ \\
    .name = title, .description = "A test", .time = kind, .is_signed = true, .step = step, \\
    .components = (const mp_component[]){{"x", 0.5}, {"y", 0.2}, {"z", 0.1}, {0}}, \\
    .parameters = (const mp_parameter[]){{.name = "a", .meaning = "a", .value = 1.5}, {0}}, \\
    .abilities = (const mp_ability[]){{MP_JACOBIAN, NULL}, __VA_ARGS__}}
#define BOTH(name, ...) MODEL(name, MP_MAP, __VA_ARGS__), MODEL(name "_flow", MP_FLOW, __VA_ARGS__)
MP_PLUGIN("fusion", BOTH("plain", {0}), BOTH("fused", {MP_FUSED, &whole}, {0}),
          BOTH("other", {MP_FUSED, &of_other}, {0}), BOTH("short", {MP_FUSED, &too_short}, {0}));
"""


@pytest.fixture(scope="module")
def plugin(build_plugin, tmp_path_factory):
    return build_plugin(SOURCE, tmp_path_factory.mktemp("fusion") / "fusion.so")


def test_exp_is_within_two_ulp(value, isa):
    starts, finals = value(
        'm = define("x(t+1) = exp(x)")\n'
        "runs = [simulate(m, start=span(-a, a + 0.1, 1001), steps=1) for a in [3, 340]]\n"
        "print([[run.states[k][t] for run in runs for k in 1..1001] for t in 1..2])",
        env={"METAPOP_ISA": isa},
    )
    for x, got in zip(starts, finals, strict=True):
        assert abs(Decimal(got) - Decimal(x).exp()) <= 2 * Decimal(math.ulp(got))


@pytest.mark.parametrize(
    "question",
    [
        "lyapunov(model(name), a=span(0.5, 2.2, 70), transient=20, steps=50).exponent",
        'lyapunov(metapopulation(model(name), network("ring", 301), mu=[0.1, 0.2, 0]),'
        " transient=20, steps=50).exponent",
        'simulate(diffusion(model(f"{name}_flow"), D=[0.1, 1, 0], cells=[21, 17], dx=1, dt=0.01),'
        " time=0.3, noise=0.3).final",
        'simulate(diffusion(model(f"{name}_flow"), D=[0.1, 1, 2], cells=300, dx=1, dt=0.01),'
        " a=each(1, 2), time=0.3, noise=0.3).final",
    ],
)
def test_fusion_changes_only_the_rounding_and_a_misfit_is_ignored(value, plugin, isa, question):
    plain, fused, *misfits = value(
        f'load_plugin("{plugin}");\n'
        f'print([{question} for name in ["plain", "fused", "other", "short"]])',
        env={"METAPOP_ISA": isa},
    )
    assert np.isfinite(plain).all()
    np.testing.assert_allclose(fused, plain, rtol=1e-10, atol=1e-12)
    assert misfits == [plain, plain]


def test_chaos_has_the_same_bits_in_any_lane_and_thread(value, isa):
    cell = (
        'm = model("competition"); rates = span(3, 4, 150)\n'
        'ring = metapopulation(m, network("ring", 9, neighbours=2), mu=0.002)\n'
        "f(sys, r) = lyapunov(sys, r1=r, transient=100, steps=500).exponent\n"
        "print([[f(sys, rates), [f(sys, r) for r in rates]] for sys in [m, ring]])"
    )
    one, three = (value(cell, env={"METAPOP_ISA": isa, "OMP_NUM_THREADS": n}) for n in (1, 3))
    assert one == three
    for swept, alone in one:
        assert swept == alone
        assert max(swept) > 0.1


@pytest.mark.parametrize(
    ("sites", "neighbours", "oneway"), [(3, 1, False), (2049, 1, False), (1100, 2, True)]
)
@pytest.mark.parametrize("moves", [1, 2])
def test_a_ring_of_any_length_steps_as_its_formula(value, isa, sites, neighbours, oneway, moves):
    net = f'network("ring", {sites}, neighbours={neighbours}, oneway={str(oneway).lower()})'
    runs = value(
        f'sys = metapopulation(model("competition"), {net}, mu=[0.3, 0.6], moves=[{moves}, 1])\n'
        "print(simulate(sys, steps=1, noise=0.5, seed=1..9).states)",
        env={"METAPOP_ISA": isa},
    )
    shifts = [s * k for k in range(1, neighbours + 1) for s in ([1] if oneway else [1, -1])]
    for start, end in np.array(runs):
        x, y = start.T
        grown = x * np.exp(3.5 * (1 - x) - 1.2 * y), y * np.exp(3.8 * (1 - y) - x)
        for row, mu, count, got in zip(grown, [0.3, 0.6], [moves, 1], end.T, strict=True):
            for _ in range(count):
                row = (1 - mu) * row + mu * np.mean([np.roll(row, s) for s in shifts], axis=0)
            np.testing.assert_allclose(got, row, rtol=1e-13)
