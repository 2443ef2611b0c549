"""Starting several ranks on this machine, whatever its cores and whoever the user."""

import os
import subprocess

SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    # Shared memory and loopback only.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_tcp_if_include": "lo",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # Open MPI leaks.
    "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0",
}
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none"]


def start(*words, env=None, **options):
    """Starts mpirun with these arguments."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    env = os.environ | SETTINGS | (env or {})
    return subprocess.Popen([*MPIRUN, *map(str, words)], env=env, text=True, **pipes, **options)


def finish(process, text=None):
    """Waits for the job, and takes its ranks down with it if it hangs."""
    with process:
        try:
            out, err = process.communicate(text, timeout=120)
        finally:
            process.terminate()
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def mpirun(*words, text=None, **options):
    return finish(start(*words, **options), text)
