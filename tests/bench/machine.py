"""The hardware and the versions that a measurement belongs to."""

import ctypes
import os
import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path

from contest import settings

PEERS = ["numba", "jax", "pynamicalsys", "py-pde", "numpy", "matplotlib", "ipykernel"]


def instruction_set() -> str:
    """The one that metapop picks, which METAPOP_ISA can lower."""
    library = ctypes.CDLL(str(Path(os.environ["METAPOP"]).resolve().with_name("libmetapop.so")))
    library.mp_instruction_set.restype = ctypes.c_char_p
    return str(library.mp_instruction_set().decode())


def processor() -> str:
    facts = dict(re.findall(r"^(.+?)\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    if "model name" not in facts:
        return platform.machine()
    return f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})"


def describe() -> None:
    cores = len(os.sched_getaffinity(0))
    program, compiler = (
        subprocess.check_output([name, "--version"], text=True).splitlines()[0]
        for name in (os.environ["METAPOP"], "cc")
    )
    print(f"{cores} cores of {processor()}, at a load of {os.getloadavg()[0]:.1f}")
    print(f"{program} with {instruction_set()}; {compiler}")
    print(f"Python {platform.python_version()}", *(f"{p} {version(p)}" for p in PEERS), sep=", ")
    clock = "processor time on one thread" if settings.cpu_time else "wall time"
    print(f"Median (range) of {settings.rounds} rounds of {clock}\n", flush=True)
