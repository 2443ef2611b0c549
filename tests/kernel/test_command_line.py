"""The program without Jupyter."""

import itertools
import os
import re
import signal
import subprocess

import pytest
from kernel_client import ENDLESS

SCRIPT = 'razão = 2\r\nprint("população")\r\nrazão * 21\r\n'


def refusal(done):
    assert (done.returncode, done.stdout or "") == (1, "")
    return done.stderr


def test_version_and_help(command):
    assert re.fullmatch(r"metapop \d+\.\d+\.\d+\n", command("--version", check=True).stdout)
    assert "metapop run FILE" in command("--help", check=True).stdout


def test_the_manual_is_markdown(command):
    manual = command("manual", check=True).stdout
    assert manual.startswith("# ")
    assert "centres(" in manual


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ([], "metapop -e CODE"),
        (["-e"], "usage: metapop -e CODE"),
        (["run", "a", "b"], "usage: metapop run FILE"),
        (["install", "--prefix"], "metapop install --prefix DIR"),
        (["kernel"], "usage: metapop kernel -f FILE"),
        (["nonsense"], "unknown command 'nonsense'"),
        ([__file__], f"metapop run {__file__}"),
    ],
)
def test_wrong_arguments_get_a_hint_and_status_2(command, arguments, hint):
    done = command(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert hint in done.stderr


def test_output_before_an_error_is_kept_and_the_error_names_the_file(command, tmp_path):
    (tmp_path / "study.mp").write_text("print(1)\nno_such_name\nprint(2)\n")
    done = command("run", "study.mp", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "1\n")
    assert done.stderr.startswith("study.mp:2:")


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *itertools.product(["", "\ufeff"], ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"]),
        ("", "cp1252"),
    ],
)
def test_files_from_windows_read_like_clean_ones(command, tmp_path, mark, encoding):
    (tmp_path / "a.mp").write_bytes((mark + SCRIPT).encode(encoding))
    assert command("run", tmp_path / "a.mp", check=True).stdout == "população\n42\n"


def test_a_dash_reads_standard_input(command):
    assert command("run", "-", input=SCRIPT, check=True).stdout == "população\n42\n"
    assert command("run", "-", input="", check=True).stdout == ""


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param(SCRIPT.encode("utf-16")[:-1], "damaged", id="cut"),
        pytest.param(b"x = 1\n\0\0\0\x81", "a.mp:2: the file is not text", id="binary"),
        pytest.param(b"#" * (2**20 + 1), "1 MB", id="large"),
    ],
)
def test_an_unusable_file_is_refused_with_the_cause(command, tmp_path, content, cause):
    (tmp_path / "a.mp").write_bytes(content)
    assert cause in refusal(command("run", "a.mp", cwd=tmp_path))


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        (".", "is a folder"),
        ("absent.mp", "No such file"),
        ("/dev/zero", "1 MB"),
        ("tour.ipynb", "is a notebook"),
    ],
)
def test_an_unusable_path_is_refused_with_the_cause(command, tmp_path, path, cause):
    assert cause in refusal(command("run", path, cwd=tmp_path))


@pytest.mark.parametrize("arguments", [["-e", f"print(1); {ENDLESS}"], ["--help"], ["manual"]])
def test_output_that_cannot_be_written_is_an_error(command, arguments):
    with open("/dev/full", "w") as full:
        assert "No space left" in refusal(command(*arguments, stdout=full))
    assert "closed" in refusal(command(*arguments, preexec_fn=lambda: os.close(1)))
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as unread:
        assert "Broken pipe" in refusal(command(*arguments, stdout=unread))


def test_ctrl_c_stops_the_cell(metapop):
    arguments = [metapop, "-e", f'print("begun"); {ENDLESS}; print("ended")']
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"begun\n"
            process.send_signal(signal.SIGINT)
            rest, report = process.communicate(timeout=1)
        finally:
            process.kill()
    assert (process.returncode, rest) == (1, b"")
    assert b"interrupted" in report.lower()


def test_a_misspelt_instruction_set_is_refused(error, run):
    assert "METAPOP_ISA is 'avx'. Set it to portable, avx2" in error("1", {"METAPOP_ISA": "avx"})
    for name in ["", "portable", "avx2", "avx512"]:
        assert run("print(1)", {"METAPOP_ISA": name}) == "1\n"
