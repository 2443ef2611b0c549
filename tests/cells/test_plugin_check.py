"""`metapop plugin check` names each planted fault, and passes awkward models that are right."""

import random
import re
import subprocess
from pathlib import Path

import pytest

PRELUDE = r"""
#include <metapop/plugin.h>
#include <stdlib.h>
#include <unistd.h>
#define X MP_STATE(0)
#define Y MP_STATE(1)
#define R MP_PARAMETER(0)
#define K MP_PARAMETER(1)
#define D MP_DERIVATIVE
#define NEXT MP_NEXT(0) = R * X * Y; MP_NEXT(1) = X + K * Y;
#define ROW0 D(0, 0, R * Y); D(0, 1, R * X);
#define ROW1 D(1, 0, 1); D(1, 1, K);
#define RIGHT NEXT ROW0 ROW1
#define ONLY(f, slope) MP_NEXT(0) = f; MP_NEXT(1) = Y; D(0, 0, slope); D(1, 1, 1);
const mp_component pair[] = {{"x", 0.5}, {"y", 0.5}, {0}};
const mp_parameter usual[] = {
    {"r", .value = 2, .high = INFINITY}, {"k", .value = 1, .high = INFINITY},
    {"form", .type = MP_CHOICE, .choices = (const char *const[]){"one", "two", NULL}}, {0}};
double kept, work[MP_LONGEST_BATCH], *volatile nowhere;
const char *three_stages(const mp_site *site, mp_shape *shape) { shape->stages = 3; return NULL; }
const char *loose(const mp_site *site, mp_shape *shape) {
    shape->stages = 1 + (mp_value(site, 0) > 3);
    return NULL;
}
const char *objects(const mp_site *site, double *constants) { return "r is too large"; }
void misplaced(const mp_site *site, size_t i, double *state) { state[0] = 0; state[1] = 1; }
void half_set(const mp_site *site, size_t i, double *state) { state[0] = 0; }
void long_start(const mp_site *site, double *state) { state[2] = 1; }
MP_RULE(one_row) { MP_NEXT(0) = X; }
MP_RULE(two_rows) { MP_NEXT(0) = MP_NEXT(1) = X + 1; }
MP_RULE(right) { RIGHT }
MP_RULE(transposed) { RIGHT D(0, 1, 1); D(1, 0, R * X); }
MP_FUSE(of_right, right, 2);
MP_FUSE(of_transposed, transposed, 2);
MP_FUSE(of_two_rows, two_rows, 2);
void along_a_line(const mp_batch *b, const mp_stencil *s, double *next) {
    of_right_diffuse(b, &(mp_stencil){0, s->beside, s->dt, s->weights}, next);
}
void overruns(const mp_batch *b, double *v) { of_right_carry(b, v); v[b->lanes] = 0; }
"""


def model(body="RIGHT", ability="", fields="", rule="MP_RULE"):
    return {"body": body, "ability": ability, "fields": fields, "rule": rule}


def source(models):
    parts = [
        f"""{m["rule"]}({name}_step) {{ {m["body"]} }}
        const mp_model {name}_model = {{.name = "{name}", .components = pair, .parameters = usual,
            .step = {name}_step,
            .abilities = (const mp_ability[]){{{{MP_JACOBIAN}}, {m["ability"] or "{0}"}, {{0}}}},
            {m["fields"]}}};"""
        for name, m in models.items()
    ]
    listed = ", ".join(f"&{name}_model" for name in models)
    return "\n".join([PRELUDE, *parts, f'MP_PLUGIN("planted", {listed});'])


def ability(name, table):
    return f"{{MP_{name.upper()}, &(const mp_{name}_ability){{{table}}}}}"


def batch(body):
    return model(body, rule="MP_BATCH_RULE")


def fused(loops, time="MP_MAP"):
    table = ability("fused", f"right, 2, {loops}")
    return model(ability=table, fields=f".step = right, .time = {time}")


def components(*names):
    listed = "".join(f'{{"{name}", 1}}, ' for name in names)
    return model(fields=f".components = (const mp_component[]){{{listed}{{0}}}}")


NAMES = '(const char *const[]){"a", "b", NULL}'

# The aspect that must fail, words of its message, and the model.
FAULTS = {
    "wrong_sign": ("derivatives", "(1, 0), the derivative of the next y by x, is -1, but",
                   model("RIGHT D(1, 0, -1);")),
    "slightly_off": ("derivatives", "(0, 1)", model("RIGHT D(0, 1, R * X * 1.0001);")),
    "left_out": ("derivatives", "next y by y, is missing", model("NEXT ROW0 D(1, 0, 1);")),
    "right_by_default": ("derivatives", "(1, 1)", model("RIGHT D(1, 1, 1);")),
    "right_at_the_start": ("derivatives", "(0, 0)", model("RIGHT D(0, 0, R * X);")),
    "wrong_when_dense": ("derivatives", "(1, 0)", model("RIGHT D(1, 0, X < 4);")),
    "wrong_when_negative": ("derivatives", "x=-",
                            model("ONLY(fabs(X), 1)", fields=".is_signed = true")),
    "wrong_choice": ("derivatives", 'form="two"', model("RIGHT D(1, 0, 1 + MP_SHARED(2));")),
    "wrong_stage": ("derivatives", "MP_STAGE 2",
                    model("RIGHT D(1, 0, MP_STAGE < 2);", ability("layout", "three_stages"))),
    "wrong_rate": ("derivatives", "the rate of y by x",
                   model("RIGHT D(1, 0, 2);", fields=".time = MP_FLOW")),
    "no_number": ("derivatives", "nan", model("RIGHT D(1, 0, sqrt(-X));")),
    "shares_r": ("lanes", "in another lane", model("ONLY(MP_SHARED(0) * X, MP_SHARED(0))")),
    "neighbour": ("lanes", "MP_NEXT(1)",
                  model("RIGHT MP_NEXT(1) += 1e-7 * mp_b.state[mp_lane ^ 1];")),
    "position": ("lanes", "another lane", model("RIGHT MP_NEXT(0) += mp_lane == 200;")),
    "length": ("lanes", "batch of 8", model("RIGHT MP_NEXT(0) += mp_b.lanes == 8;")),
    "poisoned": ("lanes", "NaN", model("RIGHT MP_NEXT(0) += 0 * mp_b.state[mp_lane ^ 1];")),
    "counts": ("lanes", "called again", model("RIGHT MP_NEXT(0) += 1e-6 * kept++;")),
    "draws": ("lanes", "random", model("RIGHT MP_NEXT(0) += 1e-12 * rand();")),
    "scratch": ("lanes", "static variable",
                batch("MP_EACH_LANE work[mp_lane] = X; MP_EACH_LANE { ONLY(work[mp_lane], 1) }")),
    "side_effect": ("lanes", "no derivatives", model("RIGHT D(1, 0, (MP_NEXT(0) = 0, 1));")),
    "fused_step": ("lanes", "MP_NEXT(0) is 0.5, but 1.5 in carry", fused("of_two_rows_carry")),
    "fused_tangent": ("lanes", "MP_DERIVATIVE(", fused("of_transposed_carry")),
    "fused_rates": ("lanes", "in diffuse", fused("0, of_two_rows_diffuse", "MP_FLOW")),
    "fused_stencil": ("lanes", "in diffuse", fused("0, along_a_line", "MP_FLOW")),
    "fused_overrun": ("lanes", "out of bounds", fused("overruns")),
    "unset": ("values", "does not set MP_NEXT(1)", model("MP_NEXT(0) = X;")),
    "sometimes": ("values", "does not set MP_DERIVATIVE(1, 0)",
                  model("NEXT ROW0 D(1, 1, K); if (X < 1) D(1, 0, 1);")),
    "adds": ("values", "memory that is not set", model("MP_NEXT(0) += X; MP_NEXT(1) = Y;")),
    "third_state": ("values", "memory that is not set", model("RIGHT MP_NEXT(0) += MP_STATE(2);")),
    "fourth_parameter": ("values", "memory that is not set",
                         model("RIGHT MP_NEXT(0) += MP_PARAMETER(3);")),
    "third_row": ("values", "out of bounds: MP_NEXT(2)", model("RIGHT MP_NEXT(2) = 0;")),
    "third_slope": ("values", "out of bounds", model("RIGHT D(2, 1, 0);")),
    "one_lane_more": ("values", "past the last lane", model("RIGHT mp_b.next[mp_b.lanes] = 0;")),
    "scribbles": ("values", "writes to its state", model("RIGHT *(double *)&X = 0;")),
    "undefined": ("values", "gives NaN for x", model("ONLY(log(X - 1), 1)")),
    "crashes": ("values", "crashed (Segmentation fault) in the step", model("RIGHT *nowhere = 1;")),
    "crashes_empty": ("values", "at an empty site", model("RIGHT if (X == 0) abort();")),
    "crashes_spare": ("lanes", "spare lanes", model("RIGHT if (X != X) abort();")),
    "exits": ("values", "exit(0) in the step", model("RIGHT exit(0);")),
    "loose_layout": ("values", "not MP_STRUCTURAL", model(ability=ability("layout", "loose"))),
    "objects": ("values", "r is too large", model(ability=ability("prepare", "0, objects"))),
    "long_start": ("values", "state[2]", model(ability=ability("start", "long_start"))),
    "observes_one": ("values", "MP_OBSERVABLES does not set MP_NEXT(1)",
                     model(ability=ability("observables", f"{NAMES}, one_row"))),
    "all_leave": ("values", "between 0 and 1", model(ability=ability("movement", "two_rows"))),
    "elastic": ("values", "depends on the state",
                model(ability=ability("movement", "0, two_rows"))),
    "restless": ("equilibria", "index 0 is not at rest: the next y",
                 model(ability=ability("equilibria", "1, true, misplaced"))),
    "half_set": ("equilibria", "does not set state[1]",
                 model(ability=ability("equilibria", "1, true, half_set"))),
    "twins": ("metadata", "x is listed twice", components("x", "x")),
    "spaced": ("metadata", 'component "young adults"', components("x", "young adults")),
    "keyword": ("metadata", 'component "in"', components("x", "in")),
    "latin": ("metadata", "not UTF-8", model(fields=r'.description = "popula\347"')),
    "escape": ("metadata", "control character", model(fields=r'.latex = "\beta"')),
    "brace": ("metadata", "braces", model(fields='.latex = "x_{t"')),
    "ricker": ("metadata", "clashes", model()),
}  # fmt: skip

SOUND = {
    "plain": model(),
    "tent": model("ONLY(R * fmin(X, 1 - X), X < 0.5 ? R : -R)"),
    "ridge": model("MP_NEXT(0) = fmin(X, Y); MP_NEXT(1) = Y;"
                   "D(0, 0, X < Y); D(0, 1, X >= Y); D(1, 1, 1);"),
    "harvest": model("ONLY(X > 0.5 ? R * X - 0.7 : R * X, R)"),
    "stairs": model("ONLY(floor(1000 * R * X), 0)"),
    "sawtooth": model("ONLY(1e3 * X - floor(1e3 * X), 1e3)"),
    "cusp": model("ONLY(sqrt(fabs(X - 0.5)), 0.5 / sqrt(fabs(X - 0.5)) * (X < 0.5 ? -1 : 1))"),
    "domain": model("ONLY(log(2 - X), -1 / (2 - X))"),
    "steep": model("double t = tanh(1e4 * (X - 0.5)); ONLY(t, 1e4 * (1 - t * t))"),
    "ripples": model("ONLY(X + 1e-4 * sin(1e4 * X), 1 + cos(1e4 * X))"),
    "overflows": model("ONLY(mp_exp(200 * X), 200 * mp_exp(200 * X))"),
    "vanishes": model("ONLY(mp_exp(-200 * R * X), -200 * R * mp_exp(-200 * R * X))"),
    "cancels": model("ONLY(1 - exp(-1e-9 * X), 1e-9 * exp(-1e-9 * X))"),
    "offset": model("ONLY((1e8 + X * X) - 1e8, 2 * X)"),
    "chaotic": model("double x = X / (1 + X), s = 1 / ((1 + X) * (1 + X));"
                     "for (int i = 0; i < 20; i++)"
                     "    s *= 3.9 * (1 - 2 * x), x = 3.9 * x - 3.9 * x * x;"
                     "ONLY(x, s)"),
    "fused_map": fused("of_right_carry"),
    "fused_flow": fused("0, of_right_diffuse", "MP_FLOW"),
    "guesses": model(ability=ability("equilibria", "1, false, misplaced")),
}  # fmt: skip


@pytest.fixture(scope="module")
def check(root, command, tmp_path_factory):
    """The exit status, and for each model the message of each aspect that failed."""

    def check(models, quickly=True):
        path = tmp_path_factory.mktemp("check") / "planted.c"
        path.write_text(source(models))
        if quickly:
            flags = ["-w", "-shared", "-fPIC", f"-I{root}/core/include"]
            subprocess.run(["cc", *flags, path, "-o", path.with_suffix(".so"), "-lm"], check=True)
        done = command("plugin", "check", path.with_suffix(".so") if quickly else path)
        reports = re.findall(r"^(\w+)\n((?:  .*\n)+)", done.stdout, flags=re.M)
        assert [name for name, _ in reports] == list(models), done.stdout + done.stderr
        failures = {name: dict(re.findall(r"FAILED +(\w+) +(.*)", text)) for name, text in reports}
        return done.returncode, failures

    return check


@pytest.fixture(scope="module")
def planted(check):
    status, failures = check({name: fault[2] for name, fault in FAULTS.items()})
    assert status == 1
    return failures


@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_named(planted, name):
    aspect, words, _ = FAULTS[name]
    assert list(planted[name]) == [aspect]
    assert words in planted[name][aspect]


def test_awkward_models_pass(check):
    assert check(SOUND, quickly=False) == (0, {name: {} for name in SOUND})


def test_the_built_in_families_pass(command, value):
    files = value("print(plugins().file)")
    assert len(files) >= 7
    for file in files:
        done = command("plugin", "check", file)
        assert done.returncode == 0, done.stdout + done.stderr


def test_any_entry_that_is_a_thousandth_off_is_found(check):
    dice = random.Random(1)
    models, wrong = {}, {}
    for n in range(4):
        a = [[dice.uniform(-2, 2) for _ in "xy"] for _ in "xy"]
        wrong[f"m{n}"] = divmod(n, 2)
        body = ""
        for i, (p, q) in enumerate(a):
            body += f"MP_NEXT({i}) = R * mp_exp({p} * X + {q} * Y);"
            for j in range(2):
                factor = a[i][j] * (1.001 if (i, j) == divmod(n, 2) else 1)
                body += f"D({i}, {j}, {factor} * MP_NEXT({i}));"
        models[f"m{n}"] = model(body)
    for name, failures in check(models)[1].items():
        assert f"MP_DERIVATIVE{wrong[name]}" in failures["derivatives"]


def test_instruction_sets_must_agree(check):
    if "avx2" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this processor has only the portable code")
    _, failures = check({"m": model("RIGHT MP_NEXT(0) += 1e-4 * (mp_b.isa == MP_PORTABLE);")})
    assert "in the portable code" in failures["m"]["lanes"]


def test_a_hang_is_reported(check):
    status, failures = check({"m": model("RIGHT pause();")})
    assert (status, failures) == (1, {"m": {"values": "it hung for 5 seconds in the step"}})
