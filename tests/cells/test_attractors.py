"""Lyapunov spectra, the kinds of attractor, extinction, and the labels of basins."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

PAIR = 'pair(r, mu) = metapopulation(model("ricker", r=r), network("ring", 2), mu=mu)\n'


def test_the_spectrum_at_a_fixed_point(value):
    got = value(
        's = metapopulation(model("ricker", r=1.8), network("ring", 5, oneway=true), mu=0.3)\n'
        "print(lyapunov(s, count=5, steps=20000).spectrum)"
    )
    want = np.log(0.8 * abs(0.7 + 0.3 * np.exp(2j * np.pi * np.arange(5) / 5)))
    assert_allclose(got, np.sort(want)[::-1], atol=2e-4)


def test_the_spectrum_of_synchronised_chaos(value):
    got = value(
        'g = metapopulation(model("logistic", a=4), network("ring", 2), mu=0.1)\n'
        's = metapopulation(g, network("ring", 2), mu=0.4)\n'
        "print(lyapunov(s, count=4, steps=50000).spectrum)"
    )
    assert_allclose(got, np.log([2, 2 * 0.48, 2 * 0.48, 2 * 0.2]), atol=2e-3)


@pytest.mark.parametrize(
    ("subject", "call", "field"),
    [
        ("pair(3.7, 0.005)", "lyapunov(s, count=2", "spectrum"),
        ("pair(2.88, 0.3)", "sync(s", "numbers"),
    ],
)
def test_standard_errors_match_the_scatter_between_starts(subject, call, field, value):
    got = value(f"{PAIR}s = {subject}\nprint({call}, start=centres(0.2, 0.9, 200), steps=20000))")
    scatter = np.std(got[field], axis=0)
    assert_allclose(np.sqrt(np.mean(np.square(got["error"]), axis=0)), scatter, rtol=0.25)


def test_kinds_and_periods_of_the_logistic_map(value):
    got = value('print(attractor(model("logistic"), a=each(2.8, 3.2, 3.5, 3.56, 3.83, 3.9)))')
    assert got["kind"] == ["fixed"] + ["periodic"] * 4 + ["chaotic"]
    assert got["period"][:5] == [1, 2, 4, 8, 3]
    assert [got["min"][1], got["max"][1]] == pytest.approx([0.5130, 0.7995], abs=1e-4)


def test_populations_copy_the_period_of_their_driver(value):
    got = value(
        'm(a, b) = model("competition", r1=a, r2=b, beta1=1, beta2=1.2); n = [20, 20, 20]\n'
        'net = mix(network("global", n), network("bipartite", n), 0.3, driver=model("logistic"))\n'
        "s = metapopulation([m(1.5, 1.7), m(1.7, 1.4), m(1.3, 1.6)], net, mu=[0.9, 0.2])\n"
        "print(attractor(s, driver.a=each(2.8, 3.2, 3.5, 3.83, 3.9), transient=2000, steps=2000))"
    )
    assert got["period"][:4] == [1, 2, 4, 3]
    assert got["kind"][4] == "chaotic"


def test_extinction_by_cluster_and_species(value):
    got = value(
        'm(a, b) = model("competition", r1=a, r2=b, beta1=1.2, beta2=1)\n'
        'net = network("global", [20, 20])\n'
        "s = metapopulation([m(0.5, 3.3), m(1.7, 1.5)], net, mu=[0, 0.8])\n"
        "print(attractor(s, transient=2000, steps=2000))"
    )
    assert got["extinct"] == [[True, False], [False, False]]
    assert (got["period"], got["in_step"]) == (2, [True, True])
    assert_allclose(got["mean"][::20], [[0, 1.0846], [0.3528, 0.9168]], atol=1e-4)


def assert_same_partition(labels, truth):
    labels, truth = np.ravel(labels).tolist(), np.ravel(truth).tolist()
    assert not any(map(math.isnan, labels))
    assert len(set(zip(labels, truth, strict=True))) == len(set(labels)) == len(set(truth))


@pytest.mark.parametrize(("r", "kind"), [(1.5, "fixed"), (2.3, "periodic"), (3.0, "chaotic")])
def test_whichever_species_starts_ahead_wins(r, kind, value):
    got = value(
        f'm = model("competition", r1={r}, r2={r}, beta1={2 * r}, beta2={2 * r})\n'
        "print(attractor(m, start[1]=span(0.11, 1.3, 12), start[2]=span(0.15, 1.4, 12)))"
    )
    assert set(np.ravel(got["kind"])) == {kind}
    assert_same_partition(got["label"], np.argmax(got["mean"], axis=2))
    assert np.max(got["label"]) == 2


def test_cycles_in_and_out_of_phase_differ(value):
    got = value(
        f"{PAIR}print(attractor(pair(2.2, 0.01), start[1]=span(0.3, 1.7, 9), "
        "start[2]=span(0.35, 1.6, 9)))"
    )
    assert set(np.ravel(got["period"])) == {2}
    assert_same_partition(got["label"], got["in_step"])
    assert np.max(got["label"]) == 2


def test_chaotic_bands_in_and_out_of_phase_differ(value):
    starts = "start[1]=span(0.3, 1.7, 8), start[2]=span(0.35, 1.65, 8)"
    labels, kinds, final = value(
        f"{PAIR}s = pair(2.75, 0.0001); a = attractor(s, {starts})\n"
        f"print([a.label, a.kind, simulate(s, {starts}, transient=20000, steps=1).final])"
    )
    above = np.array(final) > 1
    assert set(np.ravel(kinds)) == {"chaotic"}
    assert_same_partition(labels, above[..., 0] == above[..., 1])


def test_rotated_copies_of_a_chaotic_attractor_differ(value):
    got = value(
        's = metapopulation(model("ricker", r=3.09), network("ring", 5), mu=0.25)\n'
        "print(attractor(s, start=[0.7, 1.1, 1.6, 0.5, 0.3], start[1]=span(0.1, 2, 5),"
        " start[3]=span(0.1, 2, 5)))"
    )
    assert set(np.ravel(got["kind"])) == {"chaotic"}
    assert_same_partition(got["label"], np.argmin(got["min"], axis=2))
    assert np.max(got["label"]) > 2


@pytest.mark.parametrize(
    ("system", "kind"),
    [
        ('model("ricker", r=3.5)', "chaotic"),
        ('model("logistic", a=3.83)', "periodic"),
        ('model("logistic", a=3.6)', "chaotic"),
        ('metapopulation(model("logistic", a=4), network("ring", 40), mu=0.02)', "chaotic"),
        ('metapopulation(model("ricker", r=3), network("global", 30), mu=0.6)', "chaotic"),
        ('metapopulation(model("ricker", r=2.55), network("global", 30), mu=0.6)', "periodic"),
    ],
)
def test_one_attractor_gets_one_label(system, kind, value):
    got = value(f"a = attractor({system}, start=centres(0.1, 0.9, 30)); print([a.kind, a.label])")
    assert got == [[kind] * 30, [1] * 30]


@pytest.mark.parametrize("start_first", [False, True])
def test_labels_begin_afresh_for_each_value_of_a_parameter(start_first, value):
    axes = ["beta1=each(0.5, 3)", "start[1]=each(0.1, 0.2, 0.9, 1)"]
    got = value(
        'm = model("competition", r1=1.5, r2=1.5, beta2=3)\n'
        f"print(attractor(m, start[2]=0.5, {', '.join(axes[::-1] if start_first else axes)}).label)"
    )
    assert (np.transpose(got).tolist() if start_first else got) == [[1, 1, 1, 1], [1, 1, 2, 2]]
