"""The stop button, shutdown and restart."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from kernel_client import ENDLESS, PATIENCE

SWEEP = 'lyapunov(model("competition"), r1=span(0, 4, 2000), r2=span(0, 4, 2000))'
BRIEF = "print(sum([i for i in 1..10000]))"


@pytest.mark.parametrize("code", [ENDLESS, SWEEP], ids=["comprehension", "sweep"])
def test_an_interrupt_ends_a_cell_within_a_second_and_keeps_variables(kernel, code):
    request = kernel.begin(f"x = 1; {code}; x = 2")
    time.sleep(0.5)
    began = time.monotonic()
    kernel.manager.interrupt_kernel()
    answer = kernel.answer(request)
    assert time.monotonic() - began < 1
    assert answer.reply["ename"] == "Interrupted"
    assert kernel.execute("print(x)").printed == "1\n"


def test_an_interrupt_sent_on_seeing_busy_is_never_lost(kernel):
    for _ in range(20):
        request = kernel.begin(ENDLESS)
        kernel.manager.interrupt_kernel()
        assert kernel.answer(request).reply["ename"] == "Interrupted"


def test_an_interrupt_may_come_as_a_message(kernel):
    request = kernel.begin(ENDLESS)
    assert kernel.ask("interrupt_request", channel="control").reply == {"status": "ok"}
    assert kernel.answer(request).reply["ename"] == "Interrupted"


def test_an_interrupt_while_idle_never_reaches_the_next_cell(kernel):
    for _ in range(200):
        kernel.process.send_signal(signal.SIGINT)
        assert kernel.execute(BRIEF).printed == "50005000\n"


def test_no_thread_receives_the_signal_itself(kernel):
    starts_the_workers = kernel.execute('lyapunov(model("ricker"), r=1..3);')
    assert starts_the_workers.reply["status"] == "ok"
    for thread in Path(f"/proc/{kernel.process.pid}/task").iterdir():
        mask = (thread / "status").read_text().split("SigBlk:")[1].split()[0]
        assert int(mask, 16) >> (signal.SIGINT - 1) & 1


def test_an_interrupt_aborts_the_queued_cells(kernel):
    running = kernel.begin(ENDLESS)
    queued = kernel.client.execute(ENDLESS)
    kernel.manager.interrupt_kernel()
    assert kernel.answer(running).reply["ename"] == "Interrupted"
    assert kernel.answer(queued).reply["status"] == "aborted"


@pytest.mark.parametrize("channel", ["control", "shell"])
def test_shutdown_replies_and_ends_the_process(kernel, channel):
    answer = kernel.ask("shutdown_request", {"restart": True}, channel)
    assert answer.reply == {"status": "ok", "restart": True}
    assert kernel.process.wait(timeout=2) == 0


def test_shutdown_ends_a_running_cell_and_those_behind_it(kernel):
    kernel.begin(ENDLESS)
    for _ in range(3):
        kernel.client.execute(ENDLESS, stop_on_error=False)
    assert kernel.ask("shutdown_request", channel="control").reply["status"] == "ok"
    assert kernel.process.wait(timeout=2) == 0
    with pytest.raises(ProcessLookupError):
        os.killpg(kernel.process.pid, 0)


def test_a_restart_forgets_the_variables(kernel):
    kernel.execute("forgotten = 1")
    kernel.manager.restart_kernel()
    kernel.client.wait_for_ready(timeout=PATIENCE)
    assert kernel.process.returncode == 0
    reply = kernel.execute("forgotten").reply
    assert (reply["ename"], reply["execution_count"]) == ("NameError", 1)


def test_the_kernel_ends_when_its_jupyter_dies(registered, tmp_path):
    jupyter = f"""
import os
from jupyter_client.manager import start_new_kernel
manager, client = start_new_kernel(kernel_name="metapop")
client.execute({ENDLESS!r})
os._exit(7)
"""
    # The kernel inherits the pipe, so this returns only when the kernel too has gone.
    done = subprocess.run(
        [sys.executable, "-c", jupyter],
        stdout=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        timeout=PATIENCE,
    )
    assert done.returncode == 7
