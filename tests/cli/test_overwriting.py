"""No command writes over a model or data file, and each may replace its own output."""

import gzip
import os
import shutil

import pytest

from fzn_hcsp.formats.overwriting import refuse_overwriting
from fzn_hcsp.model.errors import OutputError
from support.commands import FZN_HCSP, HCSP, ROOT, run

RESULTS = ROOT / "tests" / "tools" / "bench" / "results-v1.jsonl"
MODEL = b"var 1..3: x;\nconstraint int_lt(x, x);\nsolve satisfy;\n"
OWN = b"own output"
WRITERS = {
    "proof": (FZN_HCSP, "input.fzn", "--proof"),
    "page": (HCSP, "explain", "input.mzn", "--html"),
    "results": (HCSP, "bench", "input.mzn", "-s", "gecode -G std", "--no-check", "-o"),
    "csv": (HCSP, "bench", "-o", RESULTS, "--csv"),
    "runs": (HCSP, "bench", "-o", RESULTS, "--runs-csv"),
    "report": (HCSP, "bench", "-o", RESULTS, "--html"),
}


@pytest.fixture(params=WRITERS)
def write_to(request, tmp_path):
    if request.param in ("page", "results") and not shutil.which("minizinc"):
        pytest.skip("needs MiniZinc")
    for name in ("input.fzn", "input.mzn"):
        (tmp_path / name).write_bytes(MODEL)
    return lambda name: run(*WRITERS[request.param], name, cwd=tmp_path)


def test_a_forgotten_argument_loses_no_model(tmp_path, write_to):
    (tmp_path / "other.mzn").write_bytes(MODEL)
    refusal = write_to("other.mzn")
    [line] = refusal.stderr.splitlines()
    assert "other.mzn" in line and "would overwrite a model or data file" in line
    assert refusal.returncode and not refusal.stdout
    assert (tmp_path / "other.mzn").read_bytes() == MODEL


def test_an_earlier_output_is_replaced_whatever_its_name(write_to):
    assert [write_to("output.dzn").returncode for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_under_another_name(tmp_path, link):
    (tmp_path / "input").write_bytes(OWN)
    link(tmp_path / "input", tmp_path / "output")
    with pytest.raises(OutputError, match="it is an input"):
        refuse_overwriting(tmp_path / "output", OWN, [tmp_path / "input"])


@pytest.mark.parametrize(
    ("name", "contents"),
    [
        ("empty.dzn", b""),
        ("M.FZN.GZ", b"damaged"),
        ("script.smt2", b"(check-sat)"),
        ("model", b"% var\n/* two\nlines */ " + MODEL),
        ("model", gzip.compress(MODEL, mtime=0)),
        ("model", MODEL.decode().encode("utf-16")),
        ("data.txt", b"\xef\xbb\xbfn = 3;"),
        ("data.json", b'{\n "n": 3}'),
        ("manifest.json", b'[{"name": "m"}]'),
        ("script", b"; a comment\n(set-logic QF_LIA)"),
    ],
    ids=range(10),
)
def test_a_model_is_known_by_its_name_or_its_start(tmp_path, name, contents):
    (tmp_path / name).write_bytes(contents)
    (tmp_path / "link").symlink_to(name)
    for path in (tmp_path / name, tmp_path / "link"):
        with pytest.raises(OutputError, match="model or data file"):
            refuse_overwriting(path, OWN)


@pytest.mark.parametrize("contents", ["", "stale", "test results\n"])
def test_any_other_file_is_replaced(tmp_path, contents):
    (tmp_path / "out.json").write_text(contents)
    assert run(*WRITERS["csv"], tmp_path / "out.json").returncode == 0
    assert (tmp_path / "out.json").read_text().startswith('"Solver"')


def test_a_model_on_standard_input(tmp_path):
    model = tmp_path / "model"
    model.write_bytes(MODEL)
    (tmp_path / "proof").write_text("stale")
    for name, status in (("proof", 0), ("model", 1)):
        with model.open() as file:
            result = run(FZN_HCSP, "--proof", tmp_path / name, "-", stdin=file)
        assert result.returncode == status
    assert "it is the model" in result.stderr and model.read_bytes() == MODEL


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_a_file_that_a_manifest_lists(tmp_path):
    (tmp_path / "m.mzn").write_bytes(MODEL)
    (tmp_path / "d.json").touch()
    (tmp_path / "list").write_text('[{"name": "m", "files": ["m.mzn", "d.json"]}]')
    refusal = run(HCSP, "bench", "list", "-s", "gecode", "--csv", "d.json", cwd=tmp_path)
    assert refusal.returncode == 1 and "another file of this command" in refusal.stderr
    assert not (tmp_path / "bench-results.jsonl").exists()


def test_registering_follows_no_link_to_a_model(tmp_path):
    assert [run(HCSP, "register", "--dir", tmp_path).returncode for _ in range(2)] == [0, 0]
    (tmp_path / "m.mzn").write_bytes(MODEL)
    (tmp_path / "hcsp-py.msc").unlink()
    (tmp_path / "hcsp-py.msc").symlink_to("m.mzn")
    refusal = run(HCSP, "register", "--dir", tmp_path)
    assert refusal.returncode == 1 and "hcsp-py.msc: that would overwrite" in refusal.stderr
    assert (tmp_path / "m.mzn").read_bytes() == MODEL
