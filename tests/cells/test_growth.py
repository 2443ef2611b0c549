"""Peak memory at ten times the size: sparse networks stay sparse, and sweeps hold no orbits."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

MODELS = """
m = model("ricker"); flow = model("generalist", b=65)
ring = metapopulation(m, network("ring", 4), mu=0.3)
"""
# A child's peak starts from its parent's, so a bare Python starts the program.
PEAK = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss * 1024)
sys.exit(status != 0)
"""
SLACK = 3e6  # bytes


@pytest.fixture
def added(metapop, tmp_path):
    """The bytes of peak memory that a cell adds when its n is ten times as large."""
    # The address sanitizer would hold on to what is freed.
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=0"
    env = os.environ | {"OMP_NUM_THREADS": "1", "ASAN_OPTIONS": sanitizer}

    def peak(cell, n):
        command = [sys.executable, "-S", "-c", PEAK, metapop, "-e", f"{MODELS}n = {n}\n{cell}"]
        output = subprocess.check_output(command, env=env, cwd=tmp_path, timeout=300)
        return int(output.split()[-1])

    return lambda cell, n: peak(cell, 10 * n) - peak(cell, n)


def test_the_measure_sees_an_orbit_that_is_kept(added):
    assert added("simulate(m, r=span(2, 4, 64), steps=n);", 3000) > 0.9 * 8 * 64 * 27000 > SLACK


@pytest.mark.parametrize(
    "sweep",
    [
        "lyapunov(m, r=span(2, 4, 64), steps=n)",
        "attractor(m, r=span(2, 4, 64), steps=n)",
        "histogram(m, r=span(2, 4, 64), steps=n)",
        "sync(ring, r=span(2, 4, 64), steps=n)",
        "pattern(diffusion(flow, D=[0.01, 1], cells=[8, 8], dt=0.01), b=each(60, 65), time=n/100)",
    ],
)
def test_a_sweep_holds_no_orbit(sweep, added):
    assert added(sweep + ";", 3000) < SLACK


@pytest.mark.parametrize(
    ("sweep", "kept"),
    [
        ("sync_error(ring, r=span(2, 4, 64), steps=n)", 64),
        ("risk(m, r=each(2, 3), below=0.1, runs=64, steps=n)", 4),
    ],
)
def test_a_sweep_holds_only_its_curves(sweep, kept, added):
    assert added(sweep + ";", 3000) < 1.3 * 8 * kept * 27000 + SLACK


@pytest.mark.parametrize(
    "net",
    [
        'network("small-world", n, balanced=true)',
        'network("random", n, p=6/n, balanced=true)',
        'network("scale-free", n, balanced=true)',
        'network("lattice", n, balanced=true)',
        'read_network(f"{n}.csv", directed=false, balanced=true)',
        'network("coordinates", coordinates=[[k / 2, sin(k)] for k in 1..n], scale=1, cutoff=2,'
        " balanced=true)",
    ],
)
def test_a_sparse_network_stays_sparse(net, added, tmp_path):
    for n in (2500, 25000):
        links = (f"s{k},s{(k + step) % n}\n" for k in range(n) for step in (1, 37))
        (tmp_path / f"{n}.csv").write_text("from,to\n" + "".join(links))
    cell = f"""
    net = {net}; sys = metapopulation(m, net, mu=0.3)
    net
    sys
    table(net)
    [f(sys, steps=10, transient=0) for f in [simulate, lyapunov, sync, sync_error]];
    attractor(sys, steps=100, transient=0);
    stability(sys);
    """
    # A matrix would take 200,000 bytes a site.
    assert added(cell, 2500) < 3000 * 22500


def test_stability_holds_a_few_vectors(added):
    net = 'network("random", n, p=8/n, balanced=true)'
    cell = f'stability(metapopulation(model("competition"), {net}, mu=[0.9, 0.2]));'
    assert added(cell, 1500) < 3000 * 13500


@pytest.mark.parametrize(
    "net",
    [
        'network("ring", 7, neighbours=2)',
        'network("line", 5, oneway=true)',
        'network("star", 6, balanced=true)',
        'network("weighted", [2, 3])',
        'network("random", 30, p=0.05)',
        'network("edges", edges=[[1, 2], [1, 2], [2, 2], [3, 1], [2, 4]])',
        'mix(network("line", 6, oneway=true), network("global", 6), weight=0.3)',
    ],
)
def test_the_table_of_links_is_the_matrix(net, value, tmp_path):
    matrix = np.array(value(f'net = {net}; save(net, "n.csv"); print(net.matrix)', cwd=tmp_path))
    expected = [[j + 1, i + 1, matrix[i, j]] for j, i in np.argwhere(matrix.T)]
    assert np.loadtxt(tmp_path / "n.csv", delimiter=",", skiprows=1).tolist() == expected


def test_too_many_links_or_pairs_are_refused(error):
    assert "too many links to list" in error('table(network("global", 100000))')
    crowd = 'network("coordinates", coordinates=[[k, 0] for k in 1..20001], scale=1'
    assert "Give a cutoff=" in error(crowd + ")")
    assert "Give a shorter cutoff=" in error(crowd + ", cutoff=1e6)")


@pytest.mark.parametrize("cutoff", [0.1, 2])
def test_a_large_network_of_a_function_is_saved_as_its_links(cutoff, value, tmp_path):
    before, after = value(
        f"""
        fat(d) = 1 / (1 + d^2)
        net = network("coordinates", coordinates=[[k^1.05, 0] for k in 1..5000], kernel=fat,
                      cutoff={cutoff})
        save(net, "net.json")
        final(net) = simulate(metapopulation(model("ricker"), net, mu=0.3), steps=3).final
        print([final(net), final(load("net.json"))])""",
        cwd=tmp_path,
    )
    assert_allclose(after, before, rtol=1e-12)


def scattered(geographic):
    """Places, the distances between them, and a cutoff that some of them meet exactly."""
    random = np.random.default_rng(1)
    if not geographic:
        places = np.vstack([random.integers(-20, 20, (300, 2)), [[1e5, -1e5]]])
        return places, np.linalg.norm(places[:, None] - places, axis=2), 5
    places = random.uniform([-180, -90], [180, 90], (300, 2))
    places[:4] = [[179.9, 0], [-179.9, 0], [0, 90], [180, 89]]
    east, north = np.radians(places).T
    unit = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    chords = np.linalg.norm(unit[:, None] - unit, axis=2)
    return places, 2 * 6371.0088 * np.arcsin(np.minimum(chords / 2, 1)), 2500


@pytest.mark.parametrize("kernel", ['"exponential"', "decay"])
@pytest.mark.parametrize("geographic", [False, True])
def test_a_cutoff_misses_no_near_pair(geographic, kernel, value):
    places, distances, cutoff = scattered(geographic)
    matrix = value(f"""
    decay(d) = exp(-d)
    print(network("coordinates", coordinates={places.tolist()}, kernel={kernel}, scale={cutoff},
                  geographic={str(geographic).lower()}, cutoff={cutoff}).matrix)""")
    weights = np.exp(-distances / cutoff) * (distances <= cutoff) * (1 - np.eye(len(places)))
    assert_allclose(matrix, weights / np.maximum(weights.sum(axis=0), 1e-300), rtol=1e-9)
