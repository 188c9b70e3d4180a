"""machstem-plot, for batches and with --x."""

import sys

import pytest
from harness import ROOT, Output, command

sys.path.insert(0, str(ROOT / "tools" / "python"))

from machstem.plotter import BadInput, command_line  # noqa: E402


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The cases with the last value fail."""
    folder = tmp_path_factory.mktemp("study")
    command("batch", "sod", "state.in.density=1", "state.in.pressure=1+0*sqrt(last-t)",
            "boundary.left=in", "--vary", "grid.nx=40,10,20", "--vary", "scheme.name=roe,hancock",
            "--vary", "constants.last=+1+1,0.05", "-o", folder, status=1)
    return folder


def panels(*words):
    parsed = command_line.parser().parse_args(list(map(str, words)))
    return command_line.draw(parsed, command_line.options_of(parsed)).axes


def test_by_default_errors_are_drawn_against_the_key_with_numbers(study, capsys):
    first = panels(study, "--log")[0]
    assert "left out: 6 failed" in capsys.readouterr().err
    assert (first.get_xlabel(), first.get_xscale()) == ("grid.nx", "log")
    assert [line.get_label() for line in first.lines] == ["scheme.name = roe",
                                                          "scheme.name = hancock"]
    assert first.lines[1].get_xydata().tolist() == [
        [cells, Output(study / f"case_{number:04}").error()]
        for cells, number in [(10, 7), (20, 11), (40, 3)]]


@pytest.mark.parametrize("x, names, lines", [("scheme.name", ["roe", "hancock"], 3),
                                             ("last", ["+1+1"], 6)])
def test_text_goes_along_x(study, x, names, lines):
    axes, = panels(study / "results.csv", "--x", x, "--y", "steps")
    assert [label.get_text() for label in axes.get_xticklabels()] == names
    assert len(axes.lines) == lines


def test_a_result_goes_along_x_and_so_does_a_column_of_the_history(study):
    axes, = panels(study, "--x", "steps", "--field", "mass")
    assert [len(line.get_xdata()) for line in axes.lines] == [3, 3]
    axes, = panels(study / "case_0001", "--history", "--x", "step", "--field", "mass")
    assert (axes.lines[0].get_xdata() == Output(study / "case_0001").history["step"]).all()


@pytest.mark.parametrize("path, words, message", [
    ("", "--y mas", "the nearest is mass. Its columns are grid.nx, "),
    ("", "--y status", "holds text"), ("", "--y momentum_y --log", "above 0"),
    ("", "--history", "its cases' folders"), ("case_0001", "--x step", "--x is for"),
    ("case_0001/history.csv", "--x mas", "columns are step, ")])
def test_what_cannot_be_drawn_is_explained(study, path, words, message):
    with pytest.raises(BadInput, match=message):
        panels(study / path, *words.split())
