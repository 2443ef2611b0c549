"""What Tab and Shift-Tab find. In each cell, | marks the cursor."""

SETUP = """
growth = {rate: 1, range: [{low: 2}], zone: 3}
grow(rate, size) = print("ran")
"""


def ask(kernel, kind, cell):
    return kernel.ask(kind, {"code": cell.replace("|", ""), "cursor_pos": cell.index("|")})


def matches(kernel, cell):
    return ask(kernel, "complete_request", cell).reply["matches"]


def test_names_arguments_and_fields(kernel):
    kernel.execute(SETUP)
    wanted = {
        "1 + grow|": ["grow", "growth"],
        "[centr|, 1]": ["centres"],
        "check('a', 1, 1, wit|)": ["within="],
        "check('a', [1, max(2, 3)],\n  1, |": ["within=", "grow", "growth"],
        "check('a', [1, wit|": [],
        "grow(1, siz|": ["size="],
        "growth.|": ["rate", "range", "zone"],
        "sqrt(2 * growth.ra|": ["rate", "range"],
        "growth.range[1].|": ["low"],
        "growth.range.l|": ["low"],
        "growth.missing.|": [],
        "f'{growth.z|": ["zone"],
        "help('centr|')": ["centres"],
        "1 # grow|": [],
        "1.|": [],
        "(" * 500 + "growt|": ["growth"],
    }
    assert {cell: matches(kernel, cell) for cell in wanted} == wanted


def test_completion_runs_no_function(kernel):
    kernel.execute(SETUP)
    answer = ask(kernel, "complete_request", "grow(1, 2).|")
    assert (answer.reply["matches"], answer.printed) == ([], "")


def test_paths(kernel, tmp_path):
    (tmp_path / "sites").mkdir()
    for name in ["sítios.csv", ".hidden", "other"]:
        (tmp_path / name).touch()
    reply = ask(kernel, "complete_request", f'print("{tmp_path}/s|")').reply
    assert reply["matches"] == [f"{tmp_path}/sites/", f"{tmp_path}/sítios.csv"]
    assert reply["cursor_start"] == len('print("')
    assert len(matches(kernel, f"'{tmp_path}/|")) == 3


def test_inspection(kernel):
    kernel.execute(SETUP)
    wanted = {
        "sp|an(0, 1, 2)": "span(a, b, n)",
        "span(0, [1, |": "span(a, b, n)",
        "span(0, sqrt(2), |)": "span(a, b, n)",
        "round(1, gro|wth=2)": "round(x, digits=)",
        "grow(|": "grow(rate, size) =",
        "growth.ran|ge": "Fields: low.",
    }
    for cell, text in wanted.items():
        assert text in ask(kernel, "inspect_request", cell).reply["data"]["text/plain"], cell


def test_models_parameters_and_results(kernel):
    kernel.execute("""
        m = model("competition")
        sys = metapopulation(m, network("ring", 4))
        tied(rate) = m(r1=rate, r2=rate)
        found = lyapunov(m, steps=10);""")
    wanted = {
        'model("l|")': ["leslie", "logistic", "lpa"],
        'model("ricker", |': ["r=", "found", "m", "sys", "tied"],
        'model("lpa", b=2, eta|': ["eta_l=", "eta_a="],
        "m(bet|": ["beta1=", "beta2="],
        "sys(nei|": ["neighbours="],
        "lyapunov(m, bet|": ["beta1=", "beta2="],
        "lyapunov(m(r1=2), transi|": ["transient="],
        'lyapunov(model("lpa"), eta|': ["eta_l=", "eta_a="],
        "lyapunov(tied, rat|": ["rate="],
        "sync(sys, cluster[2].bet|": ["beta1=", "beta2="],
        "sync(sys, model.bet|": ["beta1=", "beta2="],
        'metapopulation(m, network("ring", 4), bet|': ["beta1=", "beta2="],
        'network("ring", 4, nei|': ["neighbours="],
        "found.e|": ["exponent", "error"],
        "m.bet|": ["beta1", "beta2"],
    }
    assert {cell: matches(kernel, cell) for cell in wanted} == wanted


def test_the_choices_of_a_string(kernel):
    kernel.execute("""
        m = model("competition")
        net = network("ring", 3, names=["South", "North", "São Paulo"])
        s = metapopulation(m, net)
        aged = metapopulation(model("two_ages"), net)
        grid = diffusion(model("generalist"), D=[0.1, 1])
        run = simulate(s, steps=5);""")
    wanted = {
        'network("sm|': ["small-world"],
        'network(kind="s|")': ["star", "small-world", "scale-free"],
        'network("no|': [],
        'regression([1, 2], [3, 4], "|': ["line", "linear", "exponential"],
        'series(run, by="|': ["site", "cluster", "total", "mean"],
        'sync(s, of=each("sites", "c|': ["clusters"],
        'stability(s, option.at="l|': ["lowest"],
        'mamdani(conjunction="|': ["min", "product"],
        'diffusion(m, boundary="|': ["zero-flux", "periodic"],
        'simulate(grid, boundary="p|': ["periodic"],
        'model("two_ages", recruitment="|': ["ricker", "beverton-holt", "hassell"],
        'aged(recruitment="h|': ["hassell"],
        'lyapunov(aged, site[2].recruitment="b|': ["beverton-holt"],
        'series(simulate(s), only="S|': ["South", "São Paulo"],
        'series(run, only=["South", "N|': ["North"],
        'series(simulate(metapopulation(m, net)), only="N|': ["North"],
        'simulate(s, site["N|': ["North"],
        'series(run, show="|': ["x", "y"],
        'plot(run, "fin|': ["final"],
    }
    assert {cell: matches(kernel, cell) for cell in wanted} == wanted
