"""Kernels of the program under test, reached as any Jupyter client reaches them."""

import pytest
from kernel_client import Kernel


@pytest.fixture(scope="session")
def registered(command, tmp_path_factory):
    """Makes the kernel name `metapop` mean the program under test."""
    prefix = tmp_path_factory.mktemp("prefix")
    command("install", "--prefix", prefix, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(prefix / "share" / "jupyter"))
        yield


@pytest.fixture
def kernel(registered):
    started = Kernel()
    yield started
    started.close()
