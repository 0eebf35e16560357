"""A mistake gets one line on standard error, and a non-zero exit status."""

import os
import signal
import subprocess

import pytest

from support.commands import FZN_HCSP, HCSP, PATIENCE, run, write_model


def complaint(*arguments, status):
    result = run(FZN_HCSP, *arguments)
    assert (result.returncode, result.stdout) == (status, "")
    [line] = result.stderr.splitlines()
    return line


@pytest.mark.parametrize(
    ("item", "mention"),
    [
        ("constraint int_le(x 3);", "3"),
        ("constraint int_le(x, nobody);", "nobody"),
        ("constraint int_likes(x, 3);", "int_likes"),
        ("constraint int_le(x);", "int_le"),
        ("constraint int_le(x, [1]);", "int_le"),
        ("constraint bool_clause([x], []);", "bool_clause"),
        ("constraint int_lin_le([1, 2], [x], 3);", "int_lin_le"),
        ("constraint int_le(x, 99999999999999999999);", "range"),
        ("var set of 0.0..1.0: y;", "of integers"),
        ("var float: y = 1e999;", "float out of range"),
    ],
)
def test_a_bad_item_is_located(tmp_path, item, mention):
    path = write_model(tmp_path, f"var 1..3: x;\n% a comment\n{item}\nsolve satisfy;\n")
    place, _, cause = complaint(path, status=1).partition(":3: ")
    assert place == f"fzn-hcsp: {path}"
    assert mention in cause.lower()


@pytest.mark.parametrize("contents", [b"", b"var 1..3: x;", b"var 1..", b"\x00\xff\xfe\n\x80"])
def test_a_file_that_is_no_model(tmp_path, contents):
    path = tmp_path / "model.fzn"
    path.write_bytes(contents)
    assert complaint(path, status=1).startswith(f"fzn-hcsp: {path}:")


@pytest.mark.parametrize(("name", "cause"), [("absent.fzn", "No such file"), ("", "directory")])
def test_a_file_that_cannot_be_read(tmp_path, name, cause):
    line = complaint(tmp_path / name, status=1)
    assert str(tmp_path / name) in line and cause in line


@pytest.mark.parametrize(
    ("arguments", "mention"),
    [
        ("", "one FlatZinc file, got 0"),
        ("a.fzn b.fzn", "one FlatZinc file, got 2"),
        ("--fast a.fzn", "unknown option '--fast'"),
        ("a.fzn -t", "-t needs a value"),
        ("-t soon a.fzn", "'soon'"),
        ("-n -1 a.fzn", "'-1'"),
        (f"-r {2**64} a.fzn", str(2**64)),
        ("-a=1 a.fzn", "-a takes no value"),
        ("--learning lots a.fzn", "clauses"),
    ],
)
def test_a_bad_command_line(arguments, mention):
    assert mention in complaint(*arguments.split(), status=2)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_that_cannot_be_written(tmp_path):
    command = [FZN_HCSP, write_model(tmp_path, "solve satisfy;")]
    with open("/dev/full", "wb") as full:
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, timeout=PATIENCE)
    assert result.returncode == 1
    assert result.stderr == b"fzn-hcsp: cannot write the output: No space left on device\n"


@pytest.mark.parametrize(
    ("name", "text", "files"),
    [
        ("my model.mzn", "var 1..3: x;\nconstraint x > 1;\n", "'my model.mzn'"),
        ("week.dzn", "n = 3;\n", "model.mzn week.dzn"),
    ],
)
def test_minizinc_source_gets_the_right_command(tmp_path, monkeypatch, name, text, files):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(text)
    assert complaint(name, status=1).endswith(f"run `minizinc --solver hcsp-py {files}`")


def test_standard_input():
    good = run(FZN_HCSP, "-", input="var 2..2: x :: output_var; solve satisfy;")
    assert (good.returncode, good.stdout) == (0, "x = 2;\n----------\n")
    bad = run(FZN_HCSP, "-a", "-", input="\nvar x;")
    assert bad.returncode == 1 and bad.stderr.startswith("fzn-hcsp: -:2: syntax error")


@pytest.fixture(params=["check", "smt"])
def tool(request, tmp_path):
    """A command that prints one line, and its status if it cannot."""
    if request.param == "smt":
        return [HCSP, "smt", write_model(tmp_path, "(check-sat)")], 1
    return [HCSP, "check", write_model(tmp_path, "solve satisfy;"), os.devnull], 2


def test_a_closed_pipe_ends_a_tool_quietly(tool):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        result = subprocess.run(tool[0], stdout=pipe, stderr=subprocess.PIPE, timeout=PATIENCE)
    assert (result.returncode, result.stderr) == (128 + signal.SIGPIPE, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_tools_output_cannot_be_written(tool):
    command, status = tool
    with open("/dev/full", "wb") as full:
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, timeout=PATIENCE)
    assert result.returncode == status
    assert result.stderr == b"hcsp: cannot write the output: No space left on device\n"
