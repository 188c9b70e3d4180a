"""The docs' examples run, and their tables agree with the program."""

import re
import sys

import pytest
from cases import thorough
from examples import blocks, run_examples
from harness import PLOT, PROGRAM, ROOT, SCHEMES, WARNING_IDS, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Their examples are run by .ci/package, test_mpi.py, test_readers.py and the libraries' tests.
ELSEWHERE = ("install.md", "mpi.md", "viewers.md", "c.md", "python.md")


def text(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [thorough(page) if page.name == "plots.md" else page
                                  for page in PAGES if blocks(page) and page.name not in ELSEWHERE],
                         ids=lambda page: page.name)
def test_examples_run(run, page):
    run_examples(page, run.folder)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / (name or page.name)
        assert target.exists(), name
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))
                              for heading in headings]


@pytest.mark.parametrize("tool, page", [("key-reference", "input.md"),
                                        thorough("paper-tables", "verification.md")])
def test_printed_tables_are_current(tool, page):
    printed = command(ROOT / "tools" / tool, "--program", PROGRAM, program=sys.executable).stdout
    assert "|---|" in printed and printed.strip() in text(page)


def test_the_tables_of_warnings_have_the_programs_identifiers():
    tables = re.findall(r"^\| Identifier .*\n((?:\|.*\n)+)", text("running.md"), re.MULTILINE)
    documented = [name for row in "".join(tables).splitlines()
                  for name in re.findall(r"`(\w+)`", row.split("|")[1])]
    assert WARNING_IDS and sorted(documented) == sorted(WARNING_IDS)


def test_every_scheme_is_described():
    assert [name for name in SCHEMES if f"`{name}`" not in text("schemes.md")] == []


@pytest.mark.parametrize("program, page", [(PROGRAM, "machstem.1"), (PLOT, "machstem-plot.1")])
def test_man_pages_have_the_programs_flags(program, page):
    def flags(source):
        return set(re.findall("--[a-z][a-z-]+", source.replace("\\-", "-")))
    assert flags(text(f"man/{page}")) == flags(command("--help", program=program).stdout)


@pytest.mark.parametrize("line, expected", [
    ("machstem re", ["resume"]), ("machstem run dou", ["double_mach"]),
    ("machstem run sod --wa", ["--wall-time"]), ("machstem run sod time.sp", ["time.splitting="]),
    ("machstem run sod --simd avx", ["avx512", "avx2"]),
    ("machstem run sod scheme.name=we", ["weno5"]), ("machstem-plot a --style s", ["schlieren"])])
def test_bash_completion(line, expected):
    words = line.replace("=", " = ").split()
    function, program = ("_machstem_plot", PLOT) if "plot" in line else ("_machstem", PROGRAM)
    script = (f'. "$1"; COMP_LINE="{line}"; COMP_POINT={len(line)}; COMP_CWORD={len(words) - 1};'
              f'COMP_WORDS=({" ".join(words)}); {function} "$2" {words[-1]} {words[-2]};'
              'echo "${COMPREPLY[@]}"')
    result = command("-c", script, "-", ROOT / "tools" / "completion.bash", program, program="bash")
    assert result.stdout.split() == expected
