"""The bar that long work shows, and what an interrupted sweep leaves."""

import os
import pty
import re
import select
import signal
import subprocess
import time

import nbformat
import pytest
from kernel_client import ENDLESS, PATIENCE
from nbclient import NotebookClient

RICKER, FLOW = 'model("ricker")', 'model("generalist")'
SWEEP = f"lyapunov({RICKER}, r=span(2, 4, 10^5), steps=10^6)"
LINE = r"\[[#-]{20}\] \d+%, about [\d.e+]+ (s|min|h|days|years) left"
slow = pytest.mark.slow


def interrupt_on_a_bar(kernel, code):
    request = kernel.begin(code)
    kernel.hear(request, "update_display_data")
    kernel.manager.interrupt_kernel()
    answer = kernel.answer(request)
    assert answer.reply["ename"] == "Interrupted"
    return answer


def lines_of(answer):
    return [m["content"]["data"]["text/plain"] for m in answer.bar if "data" in m["content"]]


def warnings_of(answer):
    return "".join(c["text"] for c in answer.contents("stream") if c["name"] == "stderr")


@pytest.mark.parametrize(
    "code",
    [
        f"[lyapunov({RICKER}, r=r, steps=10^10) for r in [2, 3]]",
        pytest.param(ENDLESS, marks=slow),
        pytest.param(f"simulate({RICKER}, transient=10^11)", marks=slow),
        pytest.param(f"simulate({FLOW}, time=10^11)", marks=slow),
        pytest.param(f"lyapunov({FLOW}, time=10^11)", marks=slow),
        pytest.param(f"pattern(diffusion({FLOW}, cells=[99, 99], dt=0.01), time=10^6)", marks=slow),
        pytest.param('risk(model("prout", S=uniform(0, 1)), below=1, runs=10^7)', marks=slow),
    ],
)
def test_long_work_shows_one_bar_and_clears_it(kernel, code):
    answer = interrupt_on_a_bar(kernel, code)
    first, *updates, last = answer.bar
    assert (first["msg_type"], last["msg_type"]) == ("display_data", "clear_output")
    assert {m["msg_type"] for m in updates} == {"update_display_data"}
    assert len({m["content"]["transient"]["display_id"] for m in [first, *updates]}) == 1
    assert "<progress" in first["content"]["data"]["text/html"]
    assert re.fullmatch(LINE, lines_of(answer)[-1])


def test_a_bar_spares_earlier_output(kernel):
    answer = interrupt_on_a_bar(kernel, f"print(1); {ENDLESS}")
    assert "clear_output" not in [m["msg_type"] for m in answer.bar]
    assert answer.bar[-1]["content"]["data"] == {"text/plain": ""}


@slow
def test_a_silent_request_shows_nothing(kernel):
    request = kernel.client.execute(SWEEP, silent=True)
    time.sleep(2)
    kernel.manager.interrupt_kernel()
    answer = kernel.answer(request)
    assert (answer.types, answer.bar) == (["status", "status"], [])


@slow
def test_the_share_rises_and_an_executed_notebook_holds_no_bar(registered):
    heard = []

    class Listener(NotebookClient):
        def process_message(self, msg, cell, cell_index):
            if msg["msg_type"] == "update_display_data":
                heard.append(int(re.search(r"(\d+)%", msg["content"]["data"]["text/plain"])[1]))
            return super().process_message(msg, cell, cell_index)

    steps = 10**7
    while len(heard) < 3:
        heard.clear()
        steps *= 2
        cell = nbformat.v4.new_code_cell(f"print(lyapunov({RICKER}, steps={steps}).status)")
        Listener(nbformat.v4.new_notebook(cells=[cell]), kernel_name="metapop").execute()
    assert heard == sorted(heard) and heard[0] < heard[-1] and heard[-1] > 60
    assert [output.text for output in cell.outputs] == ["ok\n"]


@pytest.mark.parametrize(
    "code",
    [
        SWEEP,
        pytest.param(
            f"bifurcation({RICKER}, r=span(2, 4, 50000), transient=10^6, steps=8)", marks=slow
        ),
        pytest.param(
            'attractor(model("competition"), r1=span(1, 4, 300), r2=span(1, 4, 300), steps=10^5)',
            marks=slow,
        ),
    ],
)
def test_an_interrupted_sweep_shows_what_is_done(kernel, code):
    answer = interrupt_on_a_bar(kernel, f"x = 1; x = {code}")
    told = re.fullmatch(r"(\d+) of (\d+) points are done\..*checkpoint=.*\n", warnings_of(answer))
    done, points = map(int, told.groups())
    (shown,) = answer.contents("display_data")
    assert 0 < done < points and "image/png" in shown["data"]
    assert f"{points - done} of {points} points are unfinished" in shown["data"]["text/plain"]
    assert "failed" not in shown["data"]["text/plain"]
    assert kernel.execute("print(x)").printed == "1\n"


@slow
def test_an_unfinished_row_of_a_table_holds_no_number(kernel):
    axes = "r=span(2, 4, 300), start=span(0.1, 1, 300)"
    answer = interrupt_on_a_bar(kernel, f"histogram({RICKER}, {axes}, bins=2, transient=10^6)")
    (shown,) = answer.contents("display_data")
    rows = [line.split() for line in shown["data"]["text/plain"].splitlines()]
    assert ["4", "1", "unfinished"] in rows
    assert any(row[:2] == ["2", "0.1"] and row[-1] == "ok" and len(row) == 6 for row in rows)


@slow
def test_work_of_unknown_length_shows_the_time_so_far(kernel, tmp_path):
    answer = interrupt_on_a_bar(kernel, f'save(sin(span(0, 1, 3 * 10^7)), "{tmp_path}/a.json")')
    assert re.fullmatch(r"\[-{20}\] working, \d+ s so far", lines_of(answer)[-1])
    assert list(tmp_path.iterdir()) == []


def test_points_from_a_checkpoint_count_as_done(kernel, tmp_path):
    code = f'lyapunov({RICKER}, r=span(2, 4, 10^5), steps=10^5, checkpoint="{tmp_path}/c")'
    first = warnings_of(interrupt_on_a_bar(kernel, code))
    request = kernel.begin(code)
    time.sleep(0.3)
    kernel.manager.interrupt_kernel()
    second = warnings_of(kernel.answer(request))
    assert "resumes from its checkpoint" in first
    assert int(second.split()[0]) > int(first.split()[0]) / 2


@pytest.mark.parametrize(
    "code",
    [
        'lyapunov(model("logistic"), a=span(-2, -1, 5), checkpoint="c")',
        'continuation(model("competition"), r1=1..2, beta1=each(-1, -2), checkpoint="c")',
    ],
)
def test_a_sweep_in_which_every_point_fails_leaves_no_new_checkpoint(error, tmp_path, code):
    error(code, cwd=tmp_path)
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "c").touch()
    error(code, cwd=tmp_path)
    assert (tmp_path / "c").exists()


def test_only_a_terminal_gets_a_bar_and_it_is_wiped(metapop):
    screen, terminal = pty.openpty()
    with (
        subprocess.Popen([metapop, "-e", ENDLESS], stderr=subprocess.PIPE) as piped,
        subprocess.Popen([metapop, "-e", ENDLESS], stderr=terminal) as watched,
    ):
        seen = ""
        try:
            while seen.count("left") < 2:
                assert select.select([screen], [], [], PATIENCE)[0]
                seen += os.read(screen, 4096).decode()
        finally:
            piped.send_signal(signal.SIGINT)
            watched.send_signal(signal.SIGINT)
        assert b"\r" not in piped.stderr.read()
    while "Interrupted" not in seen:
        assert select.select([screen], [], [], PATIENCE)[0]
        seen += os.read(screen, 4096).decode()
    os.close(screen)
    os.close(terminal)
    assert re.match(rf"(\r{LINE} *\r)+\r {{60}}\r[^\[]", seen)


def test_an_unattended_cell_gets_no_bar_that_would_stay(kernel):
    request = kernel.client.execute(f"print(1); {SWEEP}", allow_stdin=False)
    kernel.hear(request, "stream")
    time.sleep(1.6)
    kernel.manager.interrupt_kernel()
    answer = kernel.answer(request)
    assert answer.reply["ename"] == "Interrupted"
    assert not answer.bar
