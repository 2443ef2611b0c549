"""What people type out of habit, or paste from a paper, either works or gets a pointed hint."""

import pytest

WORKS = {
    "[True, TRUE, False, FALSE]": [True, True, False, False],
    "[2**3, 1 ~= 2]": [8, True],
    "[“a”, ‘b’, „c“, «d»]": ["a", "b", "c", "d"],
    "[" + ", ".join(f"3 {dash} 1" for dash in "\u2010\u2011\u2012\u2013\u2014\u2212") + "]": [2]
    * 6,
    "[1e\u22122, 1e\u20132]": [0.01, 0.01],
    "[2 \u00d7 10 \u2212 3, 2*10\u22123, 2 \u00d7 10-3]": [17] * 3,
    "1\u00a0+\u202f2\u2009*\u200b3": 7,
}

HINTS = {
    "[1, 2][0]": "the first is [1]",
    "x <- 3": "Assign with =",
    "x<-3": "Assign with =",
    "x = [1, 2]; x[1] <- 3": "Assign with =",
    "x = {a: 1}; x.a <- 3": "Assign with =",
    "3 -> x": "Assign with =",
    "1:10": "a..b",
    "T": "write true or false",
    "x = 2,5": "Decimals take a point",
    "sqrt(2,5)": "Decimals take a point",
    "span(0,5, 1, 10)": "Decimals take a point",
    'model("ricker", r=2,5)': "Decimals take a point",
    'model("ricker", r: 2)': "named with =",
    'simulate(model("ricker"), steps=1,000)': "Thousands take no separator",
    "1.5 \u00d7 10\u22123": "1.5e-3",
    "10⁻³": "10^-3",
    "y = 1\n    + 2": "only inside brackets",
    "mean([1, nan], na.rm=TRUE)": "x[not isnan(x)]",
    "[1, nan] != NA": "isnan(x)",
    'read_csv("a.csv")': "read_table",
    'model = model("ricker"); model("logistic")': "del model",
    "[1 2 3]": "Commas separate",
    "x = [1, 2]; x'": "transpose(x)",
    "f = function(x) x": "f(x) = 2 * x",
    "f = @(x) x": "f(x) = 2 * x",
    "a %*% b": "dot(a, b)",
    "x = 1 % the rate": "A comment starts with #",
    "set.seed(1)": "seed=1",
    'read.csv("a.csv")': "read_table",
    "lyapunov(ricker)": 'model("ricker")',
    "ricker?": 'help("ricker")',
    "√2": "sqrt(x)",
    "\ufb02oor(2.5)": "ligature",
    "di\ufb00usion": "ligature",
    'model("blow\ufb02y")': "Did you mean blowfly?",
    "dif\u00adfusion": "invisible",
    "ls": "no shell commands",
    "ls -l": "no shell commands",
    "cd ..": "no shell commands",
    "git status": "no shell commands",
    "!pip install numpy": "no shell commands",
    "pip install numpy": "no packages to install",
    'install.packages("deSolve")': "no packages to install",
    "metapop plugin build mine": "load_plugin(",
    "clear all": "del x",
    "quit()": "Jupyter's menu",
    "%matplotlib inline": "no % commands",
    "%%time\n1": "no % commands",
}


@pytest.mark.parametrize("code", WORKS)
def test_it_works(code, value):
    assert value(f"print({code})") == WORKS[code]


@pytest.mark.parametrize("code", HINTS)
def test_it_gets_a_hint(code, error):
    assert HINTS[code] in error(code)


def test_hints_take_no_name_or_comparison_away(run, error):
    assert run("ls = 2; T = [3]; print(ls - T[1]); T[1]<-1").split() == ["-1", "false"]
    assert run("y = 1\n- 2\n  y = 3\n  - 4").split() == ["-2", "-4"]
    assert run("x = [1, nan, 3]; mean(x[not isnan(x)])").split() == ["2"]
    assert "Decimals" not in error("sqrt(2, 5)")


@pytest.mark.parametrize(
    ("code", "warnings"),
    [
        ("metapopulation(m, net, mu=0.2);", 1),
        ("metapopulation(m, net)(mu[1]=0.2);", 1),
        ("sync(metapopulation(m, net), mu=span(0, 1, 3), sites=3..5, steps=5);", 1),
        ("metapopulation(m, net, model.mu=2);", 0),
        ('metapopulation(model("ricker"), net, mu=0.2);', 0),
    ],
)
def test_a_bare_mu_says_whose_it_is(code, warnings, command):
    setup = 'm = define("x(t+1) = mu * x * (1 - x)", mu=3, start=[0.3]); net = network("ring", 3)\n'
    done = command("-e", setup + code)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("write model.mu=") == warnings


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("metapopulation(m, net, site[2].mu=0.2)", "mu"),
        ("metapopulation(m, net, μ=0.2)", "mu"),
        ("metapopulation(metapopulation(m, net), net)(mu=0.2)", "mu"),
        ("diffusion(m, 0.5, cells=4)", "D"),
        ("turing(diffusion(m, cells=4), D=each(1, 2))", "D"),
    ],
)
def test_any_name_that_hides_a_models_own_says_so(code, name, command):
    setup = 'm = define("dx/dt = mu * x * (1 - x / D)", mu=3, D=2); net = network("ring", 3)\n'
    done = command("-e", f"{setup}{code};")
    assert done.returncode == 0, done.stderr
    assert done.stderr.count(f"write model.{name}=") == 1


PAIR = 'm = model("competition"); sys = metapopulation(m, network("weighted", [2, 2]))\n'


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('model("competition", β1=0.7).beta1', 0.7),
        ("m(β₂=0.7, r₁=2).beta2", 0.7),
        ("m(beta1=0.7).β1", 0.7),
        ('model("lpa", ηₗ=0.3).eta_l', 0.3),
        ('model("predator_prey", γ=0.8).gamma', 0.8),
        ('network("weighted", [2, 2], κ=3).kappa', 3),
        ("metapopulation(m, sys.net, μ=0.3).mu", 0.3),
        ("sys(\u00b5=0.3).mu", 0.3),
        ("sys(μ[2]=0.3).mu", [0.1, 0.3]),
        ("sys(μ₂=0.3).mu", [0.1, 0.3]),
        ("sys(cluster[2].β1=0.7).model[2].beta1", 0.7),
        ("sync(sys, μ₁=each(0, 1), net.κ=each(1, 2), steps=5).swept", ["mu[1]", "net.kappa"]),
        ("continuation(m, r1=1..2, β1=each(0.1, 0.2), max_period=1).swept", ["beta1"]),
        ('metapopulation(define("x(t+1) = μ * x", μ=1), sys.net, μ=2).model.μ', 2),
    ],
)
def test_a_parameter_may_be_given_by_its_symbol(code, expected, value):
    assert value(f"{PAIR}print({code})") == expected


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("m(β1=1, beta1=2)", "beta1 is given twice"),
        ("metapopulation(m, sys.net, 0.1, μ=0.2)", "mu is given twice"),
        ("m(γ=1)", "no parameter γ"),
    ],
)
def test_a_symbol_is_checked_like_its_name(code, words, error):
    assert words in error(PAIR + code)
