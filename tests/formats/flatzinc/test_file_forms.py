"""However a file is encoded, packed or named, it gives the same answers."""

import bz2
import gzip
import os

import pytest
from listing import printed

from fzn_hcsp.formats import limits, source
from fzn_hcsp.formats.streams import lines_of
from fzn_hcsp.model.errors import InputError
from fzn_hcsp.proof.errors import InvalidProof
from fzn_hcsp.proof.files import check_files
from fzn_hcsp.tools.smt.script import Script

TEXT = '% café\nvar 1..2: x :: output_var :: mzn_path("é"); % ü\nsolve satisfy;\n'
JSON = """{"variables": {"x": {"type": "int", "domain": [[1, 2]], "note": "café"}},
"constraints": [], "output": ["x"], "solve": {"method": "satisfy"}}\n"""
SCRIPT = """; café
(declare-const |é x| Int) (set-info :source "é
ü") (assert (= |é x| 2)) ; ü
(check-sat) (get-value ((+ 1 2)))
(assert y)\n"""
PROOF = "a 1 [x >= 1]\ni 1 0 1 l:café\nn 2 -1 0 1\nc 1\n"
ANSWERS = ["x = 1;\n----------\n", "x = 2;\n----------\n"]
FORMS = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in "utf-8 utf-8-sig latin-1 utf-16 utf-16-le utf-16-be utf-32".split()
    },
    "marked utf-16-be": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "leading blanks": lambda text: f"\n \t{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "two gzip members": lambda text: b"".join(
        gzip.compress(part.encode()) for part in (text[:20], text[20:])
    ),
}


def read(folder, contents, name="model.fzn"):
    (folder / name).write_bytes(contents)
    return source.read_model(str(folder / name), pytest.fail)


def refusal(folder, contents, name="model.fzn"):
    with pytest.raises(InputError) as caught:
        read(folder, contents, name)
    return caught.value


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("text", [TEXT, JSON], ids=["text", "json"])
def test_forms_of_one_file(tmp_path, text, form):
    assert sorted(printed(read(tmp_path, FORMS[form](text)))) == ANSWERS


def responses(folder, contents):
    said = []
    (folder / "é b.smt2").write_bytes(contents)
    with open(folder / "é b.smt2", "rb") as file:
        Script(said.append, pytest.fail, None).run(lines_of(file))
    return said


def claim(folder, contents):
    (folder / "é b.fzn").write_text("var 1..2: x; solve minimize x;")
    (folder / "é b.drcp").write_bytes(contents)
    return check_files(str(folder / "é b.fzn"), str(folder / "é b.drcp"), pytest.fail)


@pytest.mark.parametrize("form", [form for form in FORMS if form != "leading blanks"])
def test_forms_of_one_script(tmp_path, form):
    expected = ["sat", "(((+ 1 2) 3))", "(error \"line 5: unknown constant 'y'\")"]
    assert responses(tmp_path, FORMS[form](SCRIPT)) == expected


@pytest.mark.parametrize("form", [form for form in FORMS if form != "cr"])
def test_forms_of_one_proof(tmp_path, form):
    assert claim(tmp_path, FORMS[form](PROOF)) == "every solution has x >= 1"


def test_json_may_start_with_many_blanks(tmp_path):
    assert (
        sorted(printed(read(tmp_path, JSON.replace("{", " " * 5000 + "{", 1).encode()))) == ANSWERS
    )


@pytest.mark.parametrize("form", ["utf-16", "crlf", "cr", "gzip"])
def test_an_error_keeps_its_line(tmp_path, form):
    assert refusal(tmp_path, FORMS[form](TEXT.replace("satisfy", "it"))).line == 3


@pytest.mark.parametrize("name", ["a b é.fzn", "-", "model.gz", "model.json", "flat.mzn"])
def test_the_name_does_not_matter(tmp_path, name):
    assert sorted(printed(read(tmp_path, TEXT.encode(), name))) == ANSWERS


def test_flatzinc_that_starts_with_a_brace_is_not_json(tmp_path):
    assert sorted(printed(read(tmp_path, f"{{1, 2}}: k = 1;\n{TEXT}".encode()))) == ANSWERS


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (lambda text: gzip.compress(text.encode())[:-9], "gzip file is damaged"),
        (lambda text: gzip.compress(text.encode())[:-8] + bytes(8), "gzip file is damaged"),
        (lambda text: gzip.compress(b"")[:10] + b"\xff" * 9, "gzip file is damaged"),
        (lambda text: bz2.compress(text.encode()), "packed with bzip2"),
        (lambda text: text.encode("utf-16")[:-1], "starts as UTF-16"),
    ],
    ids=["cut short", "checksum", "stream", "bzip2", "half a character"],
)
def test_a_damaged_file(tmp_path, damaged, cause):
    assert cause in refusal(tmp_path, damaged(TEXT)).cause
    assert cause in responses(tmp_path, damaged("(check-sat)\n"))[-1]
    with pytest.raises(InvalidProof, match=cause):
        claim(tmp_path, damaged(PROOF))


def test_the_limit_on_decompressed_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DECOMPRESSED", 1000)
    assert printed(read(tmp_path, gzip.compress(TEXT.encode().ljust(1000))))
    assert "once decompressed" in refusal(tmp_path, gzip.compress(TEXT.encode().ljust(1001))).cause


def test_the_limit_on_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE", 10)
    assert "too large" in refusal(tmp_path, TEXT.encode()).cause
    reading, writing = os.pipe()
    with open(reading, "rb"), pytest.raises(InputError, match="too large"):
        with open(writing, "w") as pipe:
            pipe.write("solve satisfy;")
        source.read_model(f"/dev/fd/{reading}", pytest.fail)
