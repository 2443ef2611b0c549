"""From the launch of a kernel to the arrival of its first plot, against ipykernel."""

import base64
import os
import struct
import subprocess
import sys
import tempfile
import time
from functools import partial
from queue import Empty
from typing import Any

from contest import Rival, agree, race
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

PATIENCE = 60  # seconds
WIDTH = 1200  # pixels
# For each kernel, a cell that plots a run of the Ricker map, and one that prints where it ended.
CELLS = {
    "metapop": (
        'run = simulate(model("ricker", r=2.6), start=0.3, steps=100)\nseries(run)',
        "print(run.final)",
    ),
    "python3": (
        """
import matplotlib.pyplot as plt
import numpy as np
x = np.full(101, 0.3)
for t in range(100):
    x[t + 1] = x[t] * np.exp(2.6 * (1 - x[t]))
plt.figure(figsize=(6, 4), dpi=200).add_axes((0.1, 0.12, 0.88, 0.85), xlabel="t", ylabel="x")
plt.plot(x, ".-");
""",
        "print(x[-1])",
    ),
}


def greet(client: Any) -> None:
    """Asks until a broadcast is heard. The client's own way adds a fixed wait of 0.2 s."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        client.kernel_info()
        client.get_shell_msg(timeout=PATIENCE)
        try:
            client.get_iopub_msg(timeout=0.01)
            return
        except Empty:
            pass
    raise SystemExit("a kernel broadcasts nothing")


def output(client: Any, code: str, kind: str) -> str:
    """The first output of a cell that has this MIME type, or is a stream of this name."""
    request = client.execute(code)
    while True:
        message = client.get_iopub_msg(timeout=PATIENCE)
        content = message["content"]
        if message["parent_header"].get("msg_id") != request:
            continue
        if kind in content.get("data", {}):
            return str(content["data"][kind])
        if content.get("name") == kind:
            return str(content["text"])
        if content.get("execution_state") == "idle":
            raise SystemExit(f"no {kind} came from the cell {code}")


def first_plot(specs: KernelSpecManager, kernel: str) -> tuple[float, float]:
    """The seconds until the picture, and the last state of the run."""
    manager = KernelManager(kernel_name=kernel, kernel_spec_manager=specs)
    start = time.perf_counter()
    manager.start_kernel(env=os.environ | {"OMP_NUM_THREADS": "1"}, stderr=subprocess.DEVNULL)
    client = manager.client()
    try:
        client.start_channels()
        greet(client)
        png = base64.b64decode(output(client, CELLS[kernel][0], "image/png"))
        seconds = time.perf_counter() - start
        final = float(output(client, CELLS[kernel][1], "stdout"))
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    # ipykernel crops a picture to its contents.
    if not png.startswith(b"\x89PNG") or abs(struct.unpack(">I", png[16:20])[0] / WIDTH - 1) > 0.05:
        raise SystemExit(f"{kernel} sent no PNG of about {WIDTH} pixels across")
    return seconds, final


def main() -> None:
    work = "Kernel start to first plot"
    print(work)
    with tempfile.TemporaryDirectory() as prefix:
        for program in ([os.environ["METAPOP"]], [sys.executable, "-m", "ipykernel"]):
            subprocess.run(
                [*program, "install", "--prefix", prefix], check=True, capture_output=True
            )
        specs = KernelSpecManager(kernel_dirs=[f"{prefix}/share/jupyter/kernels"])
        ours, theirs = (partial(first_plot, specs, kernel) for kernel in CELLS)
        # These first runs also fill the caches of fonts and of Python's byte code.
        agree("gap in the last state", ours()[1] - theirs()[1], 1e-9)
        race(
            work,
            lambda: ours()[0],
            Rival("ipykernel with NumPy and Matplotlib", lambda: theirs()[0], 3),
        )
