"""interact, as a page with ipywidgets drives it."""

import json
import re
import time

import ipywidgets
import pytest
from kernel_client import ENDLESS, PATIENCE

VIEW = "application/vnd.jupyter.widget-view+json"


def text_of(outputs):
    return "".join(o["text"] if "text" in o else o["data"]["text/plain"] for o in outputs)


class Widget:
    def __init__(self, kernel, code):
        self.kernel = kernel
        self.answer = kernel.execute(code)
        assert self.answer.reply["status"] == "ok", self.answer.reply
        self.states = {c["comm_id"]: c["data"]["state"] for c in self.answer.contents("comm_open")}
        (self.display,) = self.answer.contents("display_data")
        box = self.states[self.display["data"][VIEW]["model_id"]]
        children = [c.removeprefix("IPY_MODEL_") for c in box["children"]]
        *self.controls, self.bar, self.output = children
        self.first = self.states[self.output]["outputs"]

    def send(self, comm, **data):
        return self.kernel.send("comm_msg", {"comm_id": comm, "data": data})

    def move(self, position, control=0):
        comm = self.controls[control]
        key = "index" if "index" in self.states[comm] else "value"
        return self.send(comm, method="update", state={key: position}, buffer_paths=[])

    def redrawn(self, comm=None):
        """The outputs of the next frame, or of the next update of another part."""
        unasked = self.kernel.heard[None]
        while True:
            while unasked:
                content = unasked.pop(0)["content"]
                if content.get("comm_id") == (comm or self.output):
                    return content["data"]["state"]["outputs"]
            message = self.kernel.client.get_iopub_msg(timeout=PATIENCE)
            self.kernel.heard[message["parent_header"].get("msg_id")].append(message)

    def at(self, position, control=0):
        self.move(position, control)
        return text_of(self.redrawn())

    def begin(self, position):
        """Moves a control, and waits until the redraw has begun."""
        self.kernel.heard[None].clear()
        self.move(position)
        self.kernel.hear(None, "status", execution_state="busy")


def test_the_models_are_those_of_ipywidgets(kernel):
    w = Widget(
        kernel,
        'f(beta1, n, kind, on) = 1\ninteract(f, beta1=2..4, n=each(3, 5), kind=each("a", "b"), '
        "on=each(true, false))",
    )
    for state in w.states.values():
        real = getattr(ipywidgets, state["_model_name"].removesuffix("Model"))
        real = real(options=[1]) if "index" in state else real()
        known = real.get_state()
        assert state.keys() <= known.keys()
        assert all(state[k] == known[k] for k in known if k.startswith(("_model", "_view_m")))
        assert state["_view_name"] == known["_view_name"]
    opened = [m for m in w.answer.broadcast if m["msg_type"] == "comm_open"]
    assert {m["metadata"]["version"] for m in opened} == {ipywidgets.__protocol_version__}
    slider, *choices = [w.states[c] for c in w.controls]
    want = {"description": "β₁", "min": 2, "max": 4, "step": 0.01, "value": 3}
    assert want.items() <= slider.items()
    assert [(c["_model_name"], c["_options_labels"]) for c in choices] == [
        ("SelectionSliderModel", ["3", "5"]),
        ("DropdownModel", ["a", "b"]),
        ("DropdownModel", ["true", "false"]),
    ]


def test_each_control_sets_its_argument(kernel):
    w = Widget(
        kernel,
        "f(λ, n, s, kind, k) = print([λ, n, s, kind, k])\n"
        'interact(f, λ=2..4, n=1..9, s=span(1, 0, 4), kind=each("a", "b"), k=7,'
        '         step={n: 1}, start={λ: 2.5, s: 1, kind: "b"})',
    )
    assert json.loads(text_of(w.first)) == [2.5, 5, 1, "b", 7]
    assert json.loads(w.at(3.14159))[0] == 3.14159
    assert json.loads(w.at(6.8, 1))[1] == 7
    assert json.loads(w.at(0.33, 2))[2] == pytest.approx(1 / 3, abs=1e-15)
    assert json.loads(w.at(0, 3))[3] == "a"
    assert json.loads(w.at(1e300))[0] == 4
    assert json.loads(w.at(99, 3))[3] == "b"


def test_a_frame_is_the_figure_that_a_cell_would_draw(kernel):
    kernel.execute('m = model("competition")')
    w = Widget(kernel, 'interact(simulate, m, r1=2..4, start=[0.2, 0.3], ylim=0..2, title="T")')
    w.move(2.5)
    (frame,) = w.redrawn()
    cell = kernel.execute('plot(simulate(m, r1=2.5, start=[0.2, 0.3]), ylim=0..2, title="T")')
    (want,) = cell.contents("execute_result")
    assert frame["data"]["text/plain"] == want["data"]["text/plain"]
    assert frame["data"]["image/png"] != w.first[0]["data"]["image/png"]
    assert w.display["data"]["image/png"] == w.first[0]["data"]["image/png"]


SYSTEMS = """m = model("ricker"); net = network("ring", 5); s = metapopulation(m, net)
ring(n, r=2) = metapopulation(m(r=r), network("ring", n));"""


@pytest.mark.parametrize(
    ("arguments", "sliders"),
    [
        ("simulate, s, sites=3..10", [(3, 10, 1, 7)]),
        ("simulate, s, net.sites=2.5..9.5", [(3, 9, 1, 6)]),
        ("histogram, s, only=1..4", [(1, 4, 1, 3)]),
        (
            "simulate, s, seed=1..20, steps=10..100, r=2..4",
            [(1, 20, 1, 11), (10, 100, 1, 55), (2, 4, 0.01, 3)],
        ),
        ("simulate, s, steps=10..100, step=10", [(10, 100, 10, 60)]),
        ('simulate, model("generalist"), transient=1..4', [(1, 4, 0.01, 2.5)]),
        ('simulate, model("fast_prey"), N=1..4', [(1, 4, 1, 3)]),
        ("simulate, ring, n=3..10, r=2..4", [(3, 10, 1, 7), (2, 4, 0.01, 3)]),
        ('network, "random", sites=5..10, p=0..1', [(5, 10, 1, 8), (0, 1, 0.01, 0.5)]),
        ("spectrum, net, sites=3..10", [(3, 10, 1, 7)]),
        ("cobweb, m, steps=1..4, r=2..4", [(1, 4, 1, 3), (2, 4, 0.01, 3)]),
        ("ring, n=5, r=2..4", [(2, 4, 0.01, 3)]),
    ],
)
def test_counts_get_whole_steps(kernel, arguments, sliders):
    w = Widget(kernel, f"{SYSTEMS}\ninteract({arguments})")
    keys = ("min", "max", "step", "value")
    assert [tuple(w.states[c][key] for key in keys) for c in w.controls] == sliders
    w.move(sliders[0][0] + 0.7 * sliders[0][2])
    assert [o["output_type"] for o in w.first + w.redrawn()] == ["display_data"] * 2


def test_a_function_that_needs_whole_numbers_is_told_of_step(kernel, error):
    w = Widget(kernel, f"{SYSTEMS}\ninteract(ring, n=3..10, r=2..3)")
    assert "give interact step={n: 1}.\n" in text_of(w.first)
    assert "sites = 6.5" in text_of(w.first)
    assert "step=" not in w.at(6)
    assert "step={n: 1}" in error("f(n) = [1, 2, 3][n + 1]\ninteract(f, n=0..1)")
    assert "step=" not in error("f(x) = no_such_name\ninteract(f, x=0..1)")
    assert "two or more" in error(f"{SYSTEMS}\ninteract(simulate, s, sites=3.5..4.5)")


def test_the_steps_meet_the_start(kernel):
    w = Widget(kernel, "f(D) = D\ninteract(f, D=0..1, start=0.004)")
    assert {"step": 0.001, "value": 0.004}.items() <= w.states[w.controls[0]].items()


def test_a_slow_redraw_shows_a_bar_and_still_gives_way(kernel):
    sweep = 'lyapunov(model("competition"), r1=span(1, 4, 400), r2=span(1, 4, 400), steps=10^6)'
    w = Widget(kernel, f"f(x) = {sweep} if x == 1 else x\ninteract(f, x=0..10)")
    assert w.states[w.bar]["outputs"] == []
    w.begin(1)
    (bar,) = w.redrawn(w.bar)
    assert "<progress" in bar["data"]["text/html"]
    deadline = time.monotonic() + PATIENCE
    while not re.search(r"\d+%, about .* left", text_of(w.redrawn(w.bar))):
        assert time.monotonic() < deadline
    w.move(2)
    while w.redrawn(w.bar):
        assert time.monotonic() < deadline + PATIENCE
    assert text_of(w.redrawn()) == "2"


def test_an_error_shows_in_the_widget(kernel):
    w = Widget(kernel, "f(n) = [10, 20][n]\ninteract(f, n=1..5, step=1)")
    assert [o["name"] for o in w.first] == ["stderr"]
    assert w.at(2) == "20"
    assert "f(n) = [10, 20][n]" in w.at(4)
    assert kernel.execute("print(f(1))").printed == "10\n"


def test_only_the_newest_of_the_queued_values_is_drawn(kernel):
    w = Widget(kernel, "f(x) = x\ninteract(f, x=0..100)")
    kernel.begin(ENDLESS)
    moves = [w.move(x) for x in range(1, 31)]
    time.sleep(0.2)
    kernel.manager.interrupt_kernel()
    assert text_of(w.redrawn()) == "30"
    for move in moves:
        kernel.hear(move, "status", execution_state="idle")


def test_an_overtaken_redraw_is_abandoned(kernel):
    w = Widget(kernel, f"f(x) = {ENDLESS} if x == 1 else x\ninteract(f, x=0..10)")
    w.begin(1)
    assert w.at(2) == "2"


def test_a_drag_shows_frames(kernel):
    work = "sum([sum([j for j in 1..2000]) for i in 1..2000])"
    w = Widget(kernel, f"f(x) = x + 0 * {work}\ninteract(f, x=0..10000)")
    # Like a page, this sends a value only once the last has been answered.
    for x in range(1, 5000):
        kernel.hear(w.move(x), "status", execution_state="idle")
        if sum(m["content"].get("comm_id") == w.output for m in kernel.heard[None]) >= 2:
            break
        time.sleep(0.02)
    else:
        pytest.fail("no frame came during the drag")
    assert float(text_of(w.redrawn())) < float(text_of(w.redrawn())) <= x


def test_cells_wait_for_a_redraw_which_an_interrupt_stops(kernel):
    w = Widget(kernel, f"f(x) = {ENDLESS} if x == 1 else x\ninteract(f, x=0..10)")
    w.begin(1)
    cells = [kernel.client.execute(code) for code in ("1", "no_such_name", "2")]
    kernel.hear(w.send(w.output, method="request_state"), "comm_msg")
    kernel.manager.interrupt_kernel()
    assert "Interrupted" in text_of(w.redrawn())
    assert [kernel.answer(c).reply["status"] for c in cells] == ["ok", "error", "aborted"]
    assert w.at(3) == "3"


def test_the_kernel_shuts_down_during_a_redraw(kernel):
    Widget(kernel, f"f(x) = {ENDLESS} if x == 1 else x\ninteract(f, x=0..10)").begin(1)
    kernel.send("shutdown_request", channel="control")
    assert kernel.process.wait(PATIENCE) == 0


def test_an_interrupt_of_the_first_frame_stops_the_cell(kernel):
    cell = kernel.begin(f"f(x) = {ENDLESS}\ninteract(f, x=0..1)")
    kernel.manager.interrupt_kernel()
    answer = kernel.answer(cell)
    assert answer.reply["ename"] == "Interrupted"
    assert "comm_open" not in answer.types


def test_a_new_page_finds_the_widget_as_it_was_left(kernel):
    w = Widget(kernel, "f(x) = 2 * x\ninteract(f, x=0..10)")
    assert w.at(4) == "8"
    comms = kernel.ask("comm_info_request", {"target_name": "jupyter.widget"}).reply["comms"]
    assert comms == {comm: {"target_name": "jupyter.widget"} for comm in w.states}
    assert kernel.ask("comm_info_request", {"target_name": "other"}).reply["comms"] == {}
    states = {
        comm: kernel.hear(w.send(comm, method="request_state"), "comm_msg")["data"]["state"]
        for comm in comms
    }
    assert states[w.controls[0]] == w.states[w.controls[0]] | {"value": 4}
    assert text_of(states[w.output]["outputs"]) == "8"


def test_an_old_widget_gives_way_to_its_last_frame(kernel):
    w = Widget(kernel, "f(x) = 2 * x\ninteract(f, x=0..10)")
    assert w.at(4) == "8"
    later = kernel.execute("interact(f, x=0..1)\n" * 32)
    assert {c["comm_id"] for c in later.contents("comm_close")} == w.states.keys()
    (still,) = later.contents("update_display_data")
    assert (still["data"], still["transient"]) == ({"text/plain": "8"}, w.display["transient"])
    assert len(kernel.ask("comm_info_request").reply["comms"]) == 32 * len(w.states)
    kernel.hear(w.move(1), "status", execution_state="idle")


def test_malformed_messages_change_nothing(kernel):
    w = Widget(kernel, "f(x) = x\ninteract(f, x=0..10)")
    for comm in [*w.states, "unknown", None]:
        for state in (None, [], {"value": "3"}, {"value": None}, {"outputs": 1}):
            w.send(comm, method="update", state=state)
    assert w.at(7) == "7"
    kernel.send("comm_close", {"comm_id": w.output})
    assert kernel.ask("comm_info_request").reply["comms"] == {}


def test_markup_stays_text_and_printing_is_bounded(kernel):
    w = Widget(kernel, 'f(s) = table([{name: s}])\ninteract(f, s=each("<b>x</b>", "y"))')
    assert "&lt;b&gt;x" in w.first[0]["data"]["text/html"]
    assert w.states[w.controls[0]]["description_allow_html"] is False
    w = Widget(kernel, "g(x) = print([i for i in 1..100000])\ninteract(g, x=0..1)")
    assert text_of(w.first) == "Printed text beyond 64 kB is left out.\n"


def test_without_a_page_the_value_at_the_start_is_shown(kernel, run):
    code = "f(r) = 10 * r\ninteract(f, r=2..4)"
    answer = kernel.execute(code, allow_stdin=False)
    assert [c["data"] for c in answer.contents("execute_result")] == [{"text/plain": "30"}]
    assert "comm_open" not in answer.types
    assert run(code).strip() == "30"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("3, r=0..1", "needs a function"),
        ("f, r=1", "needs a named range"),
        ("f, q=0..1", "The function takes r and n"),
        ("f, r=1..1", "two finite ends"),
        ("f, r=0..1, start=2", "from 0 to 1"),
        ("f, r=0..1, start={q: 1}", "q has no control"),
        ("f, r=0..1, n=0..1, step=1", "Say which control"),
        ("f, r=0..1, step=0", "above 0"),
        ("f, r=span(0, 1, 3), step=1", "has its points already"),
        ('f, r=each("a"), start="b"', "not among its choices"),
        ("f, r=each(*[i for i in 1..1001])", "at most 1000 choices"),
    ],
)
def test_a_wrong_call_is_refused(error, arguments, message):
    assert message in error(f"f(r, n=1) = r\ninteract({arguments})")
