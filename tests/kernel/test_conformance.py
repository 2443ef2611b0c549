"""Jupyter's own checks, which validate each message against the protocol's schemas."""

import jupyter_kernel_test
import pytest


@pytest.mark.usefixtures("registered")
class TestConformance(jupyter_kernel_test.KernelTests):
    kernel_name = "metapop"
    language_name = "metapop"
    file_extension = ".mp"

    code_hello_world = 'print("hello, world")'
    code_generate_error = "no_such_name"
    code_execute_result = [{"code": "6 * 7", "result": "42"}, {"code": "1 + 2", "result": "3"}]
    code_display_data = [{"code": "1\n2", "mime": "text/plain"}]
    code_inspect_sample = "span"
    completion_samples = [{"text": "centre", "matches": ["centres"]}]
    complete_code_samples = ["1", "x = [1,\n 2]", "f(r) = r^2"]
    incomplete_code_samples = ["[1, 2", "span(0,", '"""text']
    invalid_code_samples = ["1 + )", "x = = 2"]
    code_history_pattern = "6 ? 7"
    supported_history_operations = ("tail", "range", "search")

    # The language has no pager, no way to clear an output and no command that writes to stderr.
    test_pager = test_clear_output = test_execute_stderr = None
