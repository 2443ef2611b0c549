"""Every command is given every kind of value. It answers or refuses, and the kernel lives."""

import re

import pytest
from kernel_client import Kernel
from saved_values import PRELUDE, VALUES

PLAIN = ["2", "-1", "nan", "true", "2j", '"a"', "[]", "[[]]", "[1, 2]", "[[1, 2], [3, 4]]", "{}"]
PLAIN += ["1..2", "span(0, 1, 2)", "f", "sin", "triangle(1, 2, 3)", "uniform(0, 1)", "[ricker, 1]"]
SYSTEMS = ["ricker", "flow", "blurred", "flies", "clusters"]
RESULTS = ["simulate(flow, time=1)", "simulate(ricker, steps=0)", "plot([1, 2])", "[plot([1])]"]
RESULTS += ["simulate(ricker, r=each(2, 3), start=each(1, 2), steps=2)", "help(sin)"]
RESULTS += ["animate(simulate(plane, time=1), frames=2)", "interact(f, x=0..1, y=0..1)"]


@pytest.mark.slow
def test_no_value_ends_the_kernel(registered, command, tmp_path):
    names = re.findall(r"^### `?(\w+)", command("manual", check=True).stdout, re.M)
    assert len(names) > 100
    kernel = Kernel(cwd=tmp_path)
    try:
        assert kernel.execute(PRELUDE).reply["status"] == "ok"
        for given in [*PLAIN, *SYSTEMS, *RESULTS, *VALUES.values()]:
            assert kernel.execute(f"v = {given}").reply["status"] == "ok", given
            for name in names:
                for code in f"{name}(v)", f"{name}(v, v)", f"{name}(v, 1)", f"{name}(ricker, v)":
                    print(code, "with", given)
                    reply = kernel.execute(code, stop_on_error=False, allow_stdin=False).reply
                    assert reply["status"] == "ok" or "(null)" not in reply["evalue"]
    finally:
        kernel.close()
