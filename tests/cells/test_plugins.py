"""Plugins compiled here, and files that are no plugins."""

import re

import pytest


@pytest.fixture(scope="module")
def example(root):
    """The source of the plugin that plugin.h shows. It has no Jacobian."""
    header = (root / "core/include/metapop/plugin.h").read_text(encoding="utf-8")
    return "\n".join(re.findall(r"^ \*     (.*)", header.split("Build it with")[0], flags=re.M))


@pytest.fixture(scope="module")
def contest(example, build_plugin, tmp_path_factory):
    return build_plugin(example, tmp_path_factory.mktemp("plugins") / "contest.so")


def test_the_example_works_without_a_jacobian(contest, value):
    listed, slope, rests, exponents, number = value(
        'load_plugin("contest.so"); m = model("beverton_holt", r=3)\n'
        'print([load_plugin("contest.so").name, evaluate(m, 1).jacobian, equilibria(m).state,'
        "lyapunov(m, r=each(2, 4), steps=100).exponent,"
        'sync(metapopulation(m, network("global", 2), mu=0.25), steps=100).number])',
        cwd=contest.parent,
    )
    assert listed == ["beverton_holt"]
    assert slope == [[pytest.approx(0.75)]]
    assert sorted(rests) == pytest.approx([0, 2], abs=1e-9)
    assert exponents == pytest.approx([-0.69314718, -1.38629436])
    assert number == pytest.approx(0.5 / 3)


def test_plugins_say_where_they_came_from(contest, value):
    listed = value(f'load_plugin("{contest}"); print(plugins())')
    assert listed[-1] == {"name": "contest", "file": str(contest.resolve())}
    assert len({plugin["file"] for plugin in listed}) == len(listed)


def test_a_parameter_hides_an_option(example, build_plugin, value, tmp_path):
    path = build_plugin(example.replace('.name = "r"', '.name = "steps"'), tmp_path / "hiding.so")
    cell = 'print(simulate(model("beverton_holt"), steps=6, option.steps=1).states)'
    assert value(f'load_plugin("{path}"); {cell}') == [0.5, 2]


def test_where_plugins_are_sought(contest, value, tmp_path):
    def found(cwd=None, **env):
        return "beverton_holt" in value("print(models().name)", env=env, cwd=cwd)

    assert found(METAPOP_PLUGIN_PATH=f"{tmp_path}/missing:{contest.parent}")
    assert not found(cwd=contest.parent, METAPOP_PLUGIN_PATH="::", XDG_DATA_HOME=tmp_path)
    (tmp_path / "metapop").mkdir()
    (tmp_path / "metapop/plugins").symlink_to(contest.parent)
    assert found(XDG_DATA_HOME=tmp_path)


def test_files_that_are_no_plugins(example, contest, build_plugin, command, error, tmp_path):
    (tmp_path / "text.so").write_text("x = 1\n" * 100)
    (tmp_path / "cut.so").write_bytes(contest.read_bytes()[:3000])
    build_plugin("int other;", tmp_path / "bare.so")
    later = "plugin.h>\n#undef MP_ABI_VERSION\n#define MP_ABI_VERSION 99\n"
    build_plugin(example.replace("plugin.h>", later), tmp_path / "later.so")
    build_plugin(example.replace("beverton_holt", "ricker"), tmp_path / "clash.so")
    causes = {
        "text": "not a shared object",
        "cut": "truncated; build or copy it again",
        "bare": "lacks the symbol metapop_plugin",
        "later": "99",
        "clash": "ricker is loaded already; rename",
        "missing": "check the path",
    }
    for name, cause in causes.items():
        assert cause in error(f'load_plugin("{name}.so")', cwd=tmp_path)

    (tmp_path / "clash.so").unlink()
    done = command("-e", 'print(model("lpa").name)', env={"METAPOP_PLUGIN_PATH": tmp_path})
    assert (done.returncode, done.stdout) == (0, "lpa\n")
    assert done.stderr.count("Cannot load the plugin") == 4


@pytest.mark.parametrize(("continues", "lowest"), [("false", 0), ("true", -1)])
def test_a_plugin_may_say_that_its_states_are_populations(
    build_plugin, value, tmp_path, continues, lowest
):
    source = f"""
    #include <metapop/plugin.h>
    MP_RULE(step) {{
        MP_NEXT(0) = MP_STATE(0) * (MP_PARAMETER(0) - MP_STATE(0));
        MP_NEXT(1) = -MP_STATE(1);
    }}
    static const mp_model m = {{.name = "signed", .time = MP_FLOW, .is_signed = true, .step = step,
        .components = (const mp_component[]){{{{"x", 1}}, {{"y", 1}}, {{0}}}},
        .parameters = (const mp_parameter[]){{{{.name = "a", .value = 1}}, {{0}}}},
        .abilities = (const mp_ability[]){{
            {{MP_POPULATIONS, &(const mp_populations_ability){{{continues}}}}}, {{0}}}}}};
    MP_PLUGIN("signed", &m);
    """
    plugin = build_plugin(source, tmp_path / "signed.so")
    count, least = value(
        f'load_plugin("{plugin}"); m = model("signed", a=-1)\n'
        "branches = continuation(m, a=-1..1).branches\n"
        "print([len(equilibria(m)), min([min(b.state) for b in branches])])"
    )
    assert count == 1
    assert least == pytest.approx(lowest, abs=1e-9)
