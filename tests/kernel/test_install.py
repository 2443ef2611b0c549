"""Registering the kernel, and starting it with a bad connection file."""

import json
import resource
import shutil
import socket
import subprocess

import pytest

LOGOS = ["logo-32x32.png", "logo-64x64.png", "logo-svg.svg"]


def test_the_spec_holds_the_absolute_path_and_the_logos(metapop, root, tmp_path):
    program = tmp_path / 'a "quoted" name'
    shutil.copy(metapop, program)
    subprocess.run([f"./{program.name}", "install", "--prefix", "a b"], cwd=tmp_path, check=True)
    folder = tmp_path / "a b/share/jupyter/kernels/metapop"
    spec = json.loads((folder / "kernel.json").read_text())
    assert spec["argv"] == [str(program), "kernel", "-f", "{connection_file}"]
    assert (spec["language"], spec["interrupt_mode"]) == ("metapop", "signal")
    assert sorted(path.name for path in folder.iterdir()) == ["kernel.json", *LOGOS]
    for name in LOGOS:
        assert (folder / name).read_bytes() == (root / "share/logo" / name).read_bytes()


@pytest.mark.parametrize(
    ("jupyter", "xdg", "expected"),
    [("j", "x", "j"), ("", "x", "x/jupyter"), ("", "", "h/.local/share/jupyter")],
)
def test_by_default_it_goes_to_the_users_data_folder(command, tmp_path, jupyter, xdg, expected):
    env = {"JUPYTER_DATA_DIR": jupyter, "XDG_DATA_HOME": xdg, "HOME": "h"}
    command("install", env=env, cwd=tmp_path, check=True)
    assert list(tmp_path.rglob("*.json")) == [tmp_path / expected / "kernels/metapop/kernel.json"]


def test_a_failed_write_leaves_the_older_spec_whole(command, tmp_path):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))

    command("install", "--prefix", tmp_path, check=True)
    before = contents()
    done = command("install", "--prefix", tmp_path, preexec_fn=limit_file_size)
    assert done.returncode == 1
    assert "cannot write" in done.stderr
    assert contents() == before


def test_a_prefix_that_is_a_file_is_refused(command):
    done = command("install", "--prefix", __file__)
    assert done.returncode == 1
    assert "Not a directory" in done.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "No such file"), ("{", "connection file"), ("{}", "connection file")],
)
def test_a_bad_connection_file_is_refused(command, tmp_path, content, cause):
    if content:
        (tmp_path / "c.json").write_text(content)
    done = command("kernel", "-f", tmp_path / "c.json")
    assert done.returncode == 1
    assert cause in done.stderr


def test_a_port_in_use_is_reported(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        channels = ["control", "shell", "stdin", "iopub", "hb"]
        ports = {f"{channel}_port": taken.getsockname()[1] for channel in channels}
        rest = {
            "transport": "tcp",
            "ip": "127.0.0.1",
            "signature_scheme": "hmac-sha256",
            "key": "k",
        }
        (tmp_path / "c.json").write_text(json.dumps(ports | rest))
        done = command("kernel", "-f", tmp_path / "c.json")
    assert done.returncode == 1
    assert "Address already in use" in done.stderr
