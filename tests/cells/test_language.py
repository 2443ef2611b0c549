"""What cells mean."""

import pytest

PRINTS = [
    # Numbers
    ("[1, 2.50, .5, 1e3, 1_000, 1e-7, 1e22, -0]", "[1, 2.5, 0.5, 1000, 1000, 1e-07, 1e+22, 0]"),
    ("[0.1 + 0.2, 5e-324]", "[0.30000000000000004, 5e-324]"),
    ("[1/0, -1/0, 0/0]", "[Infinity, -Infinity, NaN]"),
    ("[-2^2, 2^-1, 2^3^2, 2**3, 1 - 2 - 3, -7 % 3, 7 // 2]", "[-4, 0.5, 512, 8, -4, 2, 3]"),
    ("[(1 + 2j) * (3 - 1i), 1j^2, 1 / 2j]", "[[5, 5], [-1, 0], [0, -0.5]]"),
    # Truth
    ("[1 < 2 < 3, 1 < 3 < 2, 3 < 2 < missing, not 1 == 2]", "[true, false, false, true]"),
    ("[true or missing, false and missing, true + true]", "[true, false, 2]"),
    ("1 if false else 2 if true else missing", "2"),
    ("1 if nan else 2", "2"),
    # Element by element
    ("[[1, 2], [3]] * 2 + 1", "[[3, 5], [7]]"),
    ("[[1, 2], [3, 4]] * [10, 100]", "[[10, 20], [300, 400]]"),
    ("1 < [1, 2, 3] <= 2", "[false, true, false]"),
    ("[true, true, false] and not [true, false, false]", "[false, true, false]"),
    ("[true, false] or false", "[true, false]"),
    ("['a', 'b', nan] == 'b'", "[false, true, false]"),
    ("[1, 2j] != 2j", "[true, false]"),
    # Access
    ("[[10, 20, 30][i] for i in [1, -1, 2..3, 2..-1, 4..3]]", "[10, 30, [20, 30], [20, 30], []]"),
    ("[10, 20, 30][[3, 1]]", "[30, 10]"),
    ("[10, 20, 30][[10, 20, 30] > 15]", "[20, 30]"),
    ("[[1, 2], [3, 4]][2, 1]", "3"),
    ("[[1, 2], [3, 4]][1..-1, 2]", "[2, 4]"),
    ("{a: 1, 'b c': {if: 2}}['b c'].if", "2"),
    ("[[{a: 1}, {a: 2}], [{a: 3, b: 4}]].a", "[[1, 2], [3]]"),
    # Ranges
    ("1 + 1..2 * 3", '{"low": 2, "high": 6}'),
    ("span(0, 1, 11)[[1, 4, -1]]", "[0, 0.3, 1]"),
    ("[centres(0, 1, 2) * 4, span(1, 0, 3)[2..3]]", "[[1, 3], [0.5, 0]]"),
    ("[each('a', [1]), each(*[1, 2]) + 1, len(each([1, 2]))]", '[["a", [1]], [2, 3], 1]'),
    # Repetition
    ("[k^2 for k in -1..3 if k != 2]", "[1, 0, 1, 9]"),
    ("[k for k in 3..1]", "[]"),
    ("[[i, j] for i in 1..3 if i > 1 for j in i..3]", "[[2, 2], [2, 3], [3, 3]]"),
    ("[a * b for a, b in [[1, 2], [3, 4]]]", "[2, 12]"),
    ("sum(k for k in 1..100)", "5050"),
    ("[1, true, 'a', 2]", '[1, true, "a", 2]'),
    # Strings
    (r"'a\tb' + '\u00e9\x41\101\q'", "a\tbéAA\\q"),
    (r"""['"\n\\', r'\beta', '\a']""", r'["\"\n\\", "\\beta", "\u0007"]'),
    ('"""two\n"lines" """', 'two\n"lines" '),
    ("f'{1 + 1} {{x}} {[1, 0.5]:.1f} {pi:.{1 + 1}f} {\"a\"!r}'", '2 {x} [1.0, 0.5] 3.14 "a"'),
    ("f'{1 + 2 = } {2..3} {1 - 2j:.1f} { {a: true} }'", "1 + 2 = 3 2..3 1.0-2.0j {a: true}"),
    # From other languages, and from papers
    ("[True, FALSE, 1 ~= 2]", "[true, false, true]"),
    ("[−2 × 3, 1e−2, 1 ≤ 2,\u00a0“a”, ‘b’]", '[-6, 0.01, true, "a", "b"]'),
]


@pytest.mark.parametrize(("expression", "printed"), PRINTS)
def test_expression(run, expression, printed):
    assert run(f"print({expression})") == printed + "\n"


def test_statements_are_shown_unless_a_semicolon_follows(run):
    assert run("1; 2 # two\n\n3;\nx = 4\n[print(k) for k in 5..6]") == "2\n5\n6\n"


def test_a_line_continues_inside_brackets(value):
    assert value("x = [1, # one\n  2,\n]\ny = 1 + \\\n 2\nprint(x * y)") == [3, 6]


def test_names_may_be_greek_or_accented(value):
    assert value("β₁ = 2; população = 3; lambda = 4; print(β₁ * população * lambda)") == 24


def test_functions(value):
    code = """
    f(x, y=2) = scale * (x - y)
    factorial(n) = 1 if n < 2 else n * factorial(n - 1)
    twice(g, x) = g(g(x))
    scale = 10
    print([f(5), f(y=1, x=2), factorial(10), twice(f, 3), twice(sqrt, 16)])
    """
    assert value(code) == [30, 10, 3628800, 80, 2]


def test_local_names_stay_local(value):
    assert value("k = 7; g() = k; f(k) = g(); print([[f(k) for k in 1..2], k])") == [[7, 7], 7]


def test_a_variable_hides_a_command_until_it_is_removed(run):
    assert run("sum = 3; print(sum); del sum; print(sum([1, 1]))") == "3\n2\n"


def test_print_separates_values_by_spaces(run):
    assert run("print('x is', 1, ['a']); print()") == 'x is 1 ["a"]\n\n'


def test_a_file_from_windows(command, tmp_path):
    (tmp_path / "cell.mp").write_bytes(b"\xef\xbb\xbfx = '''a\r\nb'''\r\nprint([x])\r\n1 + y\r\n")
    done = command("run", "cell.mp", cwd=tmp_path)
    assert done.stdout == '["a\\nb"]\n'
    assert done.stderr == "cell.mp:4: The name y is not defined.\n    1 + y\n        ^\n"
