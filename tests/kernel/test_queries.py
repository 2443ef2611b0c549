"""Completion, inspection, history, and requests that make no sense."""

import pytest


def history(kernel, kind, **query):
    reply = kernel.ask("history_request", {"hist_access_type": kind, **query}).reply
    return [tuple(row[1:]) for row in reply["history"]]


@pytest.mark.parametrize("channel", ["shell", "control"])
def test_kernel_info_asks_for_python_colours(kernel, channel):
    language = kernel.ask("kernel_info_request", channel=channel).reply["language_info"]
    assert (language["name"], language["file_extension"]) == ("metapop", ".mp")
    assert language["codemirror_mode"] == language["pygments_lexer"] == "python"


def test_completion_counts_code_points(kernel):
    kernel.execute("βeta_médio = 1")
    before = 'x = "🐟🐟"; y = '
    code = before + "βeta_mé + 1"
    reply = kernel.ask("complete_request", {"code": code, "cursor_pos": len(before) + 7}).reply
    assert reply["matches"] == ["βeta_médio"]
    assert (reply["cursor_start"], reply["cursor_end"]) == (len(before), len(before) + 7)


@pytest.mark.parametrize("cursor", [-5, 10**12, None, "end"])
def test_a_cursor_outside_the_code_stands_at_its_end(kernel, cursor):
    reply = kernel.ask("complete_request", {"code": "centre", "cursor_pos": cursor}).reply
    assert (reply["matches"], reply["cursor_end"]) == (["centres"], 6)


def test_inspection_counts_code_points(kernel):
    code = '"🐟🐟🐟🐟🐟🐟"; centres'
    reply = kernel.ask("inspect_request", {"code": code, "cursor_pos": len(code) - 2}).reply
    assert reply["found"]
    assert "centres(" in reply["data"]["text/plain"]


def test_inspecting_an_unknown_name_finds_nothing(kernel):
    reply = kernel.ask("inspect_request", {"code": "no_such_name", "cursor_pos": 3}).reply
    assert reply == {"status": "ok", "found": False, "data": {}, "metadata": {}}


def test_history(kernel):
    for code in ["a = 1", "a + 1", "a = 1", "no_such_name"]:
        kernel.execute(code)
    kernel.execute("a + 2", store_history=False)
    assert history(kernel, "tail", n=2) == [(3, "a = 1"), (4, "no_such_name")]
    assert history(kernel, "range", session=0, start=2, stop=4) == [(2, "a + 1"), (3, "a = 1")]
    assert history(kernel, "range", start=4) == [(4, "no_such_name")]
    assert history(kernel, "range", session=-1, start=1) == []
    assert history(kernel, "search", pattern="a = *") == [(1, "a = 1"), (3, "a = 1")]
    assert history(kernel, "search", pattern="a*", unique=True) == [(2, "a + 1"), (3, "a = 1")]
    assert history(kernel, "range", start=1, stop=3, output=True) == [
        (1, ["a = 1", None]),
        (2, ["a + 1", "2"]),
    ]


def test_history_keeps_the_last_thousand_cells(kernel):
    for line in range(1, 1011):
        kernel.execute(f"x = {line}")
    assert history(kernel, "tail", n=5000) == [(i, f"x = {i}") for i in range(11, 1011)]


def test_fields_of_the_wrong_type_get_their_defaults(kernel):
    content = {"code": "print(1)", "silent": "no", "user_expressions": [1], "store_history": None}
    assert kernel.ask("execute_request", content).printed == "1\n"
    assert kernel.ask("execute_request", {"code": 7}).reply["status"] == "ok"


@pytest.mark.parametrize(
    ("kind", "channel"),
    [("debug_request", "control"), ("execute_request", "control"), ("other_request", "shell")],
)
def test_an_unknown_request_gets_an_error(kernel, kind, channel):
    answer = kernel.ask(kind, {"code": "1"}, channel)
    assert answer.reply["ename"] == "UnknownRequest"
    assert answer.states == ["busy", "idle"]


def test_a_comm_without_a_target_is_closed(kernel):
    request = kernel.send("comm_open", {"comm_id": "c1", "target_name": "none", "data": {}})
    assert kernel.hear(request, "comm_close")["comm_id"] == "c1"
    assert kernel.ask("comm_info_request").reply == {"status": "ok", "comms": {}}


def test_a_message_with_a_wrong_signature_is_not_run(kernel):
    kernel.execute("x = 1")
    session = kernel.client.session
    key, session.key = session.key, b"another key"
    kernel.client.execute("x = 2")
    session.key = key
    assert kernel.execute("print(x)").printed == "1\n"
