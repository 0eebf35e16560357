"""The manual's links lead somewhere, and the guide's sessions go as they are shown."""

import doctest
import os
import re
import shlex
import shutil

import pytest

from support.commands import HCSP, ROOT, run

README = ROOT / "README.md"
DOCS = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [README, *DOCS, *(ROOT / "minizinc-benchmarks").rglob("README.md")]
GUIDE = [README, *sorted((ROOT / "docs" / "guide").glob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def blocks(page, language):
    return [text for name, text in FENCED.findall(page.read_text("utf-8")) if name == language]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each relative link or picture."""
    for target in re.findall(r"\]\((?!\w+:)(.*?)\)", re.sub(r"`[^`]*`", "", prose(page))):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def broken_links(page):
    return [
        (file.name, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_resolves(page):
    assert broken_links(page) == []


def test_a_broken_link_is_found(tmp_path):
    (tmp_path / "b.md").write_text("# `-p N`, again\n```sh\n# comment\n```\n")
    (tmp_path / "a.md").write_text(
        "[good](b.md#-p-n-again) [web](https://example.org) `x[1](y)`\n"
        "[no heading](b.md#comment) ![no file](c.png) [not here](#again)\n"
    )
    assert broken_links(tmp_path / "a.md") == [
        ("b.md", "comment"),
        ("c.png", ""),
        ("a.md", "again"),
    ]


def test_every_page_can_be_reached_from_the_readme():
    reached = [README]
    for page in reached:
        reached += {file for file, _ in links(page) if file in DOCS}.difference(reached)
    assert set(DOCS) - set(reached) == set()


def test_the_pages_that_the_source_names_exist():
    named = {
        path
        for folder in ("fzn_hcsp", "mznlib", "scripts", "tests")
        for file in (ROOT / folder).rglob("*")
        if file.is_file() and file.suffix in ("", ".py", ".pxd", ".mzn")
        for path in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))
    }
    assert named and [path for path in named if not (ROOT / path).exists()] == []


@pytest.mark.parametrize(
    ("page", "example"), [("README.md", "money.mzn"), ("docs/guide/tutorial.md", "talks.mzn")]
)
def test_a_listing_is_its_example(page, example):
    assert (ROOT / "examples" / example).read_text() in blocks(ROOT / page, "minizinc")


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
@pytest.mark.parametrize("page", [page for page in GUIDE if blocks(page, "console")], ids=name_of)
def test_the_commands_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    variables = {**os.environ, "HOME": str(tmp_path), "MZN_SOLVER_PATH": str(tmp_path)}
    run(HCSP, "register", "--dir", tmp_path, check=True)
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        ample = " --time-limit 50" * command.startswith("hcsp explain")  # on a slow machine too
        result = run(*shlex.split(command + ample), cwd=tmp_path, env=variables)
        assert (result.returncode, result.stdout) == (0, shown), command


def test_the_guides_python_sessions():
    text = "\n".join(block for page in GUIDE for block in blocks(page, "pycon"))
    session = doctest.DocTestParser().get_doctest(text, {}, "guide", None, 0)
    failed, tried = doctest.DocTestRunner().run(session)
    assert failed == 0 < tried
