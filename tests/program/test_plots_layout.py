"""machstem-plot: the size of its figures, and the room between their labels."""

import itertools
import json
import re
import sys

import numpy as np
import pytest
from cases import gas, grid
from harness import ROOT, Runner, command
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

sys.path.insert(0, str(ROOT / "tools" / "python"))

from machstem.plotter import command_line, ticks  # noqa: E402

COLUMN = "--size 3.4 --font-size 8"
LONG_TITLE = "A title that costs $5 and is far too long for one line of a journal's column " * 2


def benchmark():
    """With every kind of panel, which a real one would take seconds to measure."""
    row = {"measure": "step", "simd": "avx2", "threads": 1, "nx": 64, "ny": 64, "median": 3e7,
           "spread": 0.1, "per_update": {"operations": 500, "bytes": 128}}
    cases = [{"part": "kernels"}, *({"part": "threads", "threads": n} for n in (1, 2, 3, 4, 64))]
    return {"kind": "benchmark", "ceilings": {},
            "machine": {"cpu": "A processor with a long name @ 2.50GHz", "compiler": "GCC 12.2.0"},
            "results": [{**row, **case, "scheme": scheme} for case in cases
                        for scheme in ("roe", "hancock", "osher_chakravarthy")]}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    run = Runner(tmp_path_factory.mktemp("results"))
    paths = {"step": run("forward_step", *grid(30, 10), "time.end=0.25",
                         "output.interval=0.125").folder,
             "sod": run("sod", "grid.nx=20", f"problem.title={LONG_TITLE}").folder,
             "tunnel": run("shock_tunnel", *grid(60, 2)).folder,
             "tall": run(gas(2, 40, 0, pressure="1e5 + y"), "grid.xmax=1e-5",
                         "grid.ymax=1e-3").folder,
             "study": run.folder / "study.json", "bench": run.folder / "bench.json"}
    paths["study"].write_text(command("converge", "advection", "--cells", "20,22,24,80",
                                      "--schemes", "roe,osher_chakravarthy", "--json").stdout)
    paths["bench"].write_text(json.dumps(benchmark()))
    return paths


def words(results, text):
    return [str(results.get(word, word)) for word in text.split()]


def figure_of(results, text):
    parsed = command_line.parser().parse_args(words(results, text))
    return command_line.draw(parsed, command_line.options_of(parsed))


def drawn_texts(figure, monkeypatch):
    """All that reaches the renderer, whatever it belongs to, with its box."""
    texts = {}
    monkeypatch.setattr("matplotlib.text.Text.draw", lambda text, renderer: text.get_visible()
                        and text.get_text()
                        and texts.update({text: text.get_window_extent(renderer)}))
    figure.set_dpi(100)
    FigureCanvasAgg(figure).draw()
    return texts


def crowding(figure, texts):
    """Text that is cut off, touches other text, or lies on a panel or a colour bar."""
    panels = [axes for panel in figure.axes for axes in (panel, *panel.child_axes)]
    notes = [note for axes in panels for note in axes.texts]
    boxes = [(text.get_text(), box) for text, box in texts.items()]
    return [*(name for name, box in [*boxes, *(("a panel", axes.bbox) for axes in panels)]
              if not all(figure.bbox.contains(*corner) for corner in box.corners())),
            *((one, other) for (one, box), (other, second) in itertools.combinations(boxes, 2)
              if box.overlaps(second)),
            *((text.get_text(), "a panel") for text, box in texts.items()
              if text not in notes and any(box.overlaps(axes.bbox) for axes in panels))]


@pytest.mark.parametrize("text", [
    "tunnel --field pressure", "tall --field pressure",
    f"tunnel --field pressure,temperature --title= {COLUMN}",
    "tunnel --history --size 7,3.5 --font-size 8",
    "step --font-size 24", f"step --style contours {COLUMN}", f"step --wall {COLUMN}",
    "step step --field mach,internal_energy --size 7,3 --font-size 8",
    "step --style schlieren --size 2,2 --font-size 8", f"tall --field pressure,entropy {COLUMN}",
    f"sod {COLUMN}", f"tunnel --cut y=0 --field pressure --zoom 0,1e-4 {COLUMN}",
    f"tunnel --history --field dt,mass,energy,residual {COLUMN}",
    f"tunnel tunnel --probes --field pressure,temperature {COLUMN}",
    f"study {COLUMN}", "bench", f"bench {COLUMN}"])
def test_no_text_is_crowded_or_cut_off(results, monkeypatch, text):
    figure = figure_of(results, text)
    texts = drawn_texts(figure, monkeypatch)
    assert len(texts) >= 7 and crowding(figure, texts) == []
    assert all(len(axis.get_majorticklocs()) >= 2 for axes in figure.axes
               for axis in (axes.xaxis, axes.yaxis))


def test_the_measure_of_crowding_sees_each_fault(results, monkeypatch):
    figure = figure_of(results, "step")
    for x, y, name in [(0.99, 0.01, "cut off"), (0.5, 0.5, "one"), (0.5, 0.5, "other")]:
        figure.text(x, y, name)
    assert crowding(figure, drawn_texts(figure, monkeypatch)) == [
        "cut off", ("one", "other"), ("one", "a panel"), ("other", "a panel")]


def test_all_text_has_the_font_size_and_a_wrapped_title_keeps_its_words(results, monkeypatch):
    texts = drawn_texts(figure_of(results, "sod --size 3.4 --font-size 7"), monkeypatch)
    assert {text.get_fontsize() for text in texts} == {7}
    title = max((text.get_text() for text in texts), key=len)
    assert title.count("\n") >= 2 and not re.search("\n=|=\n", title)
    assert title.replace("\\$", "$").replace("\n", " ").startswith(LONG_TITLE.strip())


def saved(results, path, text):
    assert command_line.main([*words(results, text), "-o", str(path)]) == 0
    return path


@pytest.mark.parametrize("name", ["a.png", "a.gif"])
def test_a_picture_has_exactly_its_pixels(results, tmp_path, name):
    path = saved(results, tmp_path / name, "step --size 4.1x2.3 --dpi 100")
    assert Image.open(path).size == (410, 230)


def test_a_page_has_exactly_its_size_and_truetype_fonts(results, tmp_path):
    pdf = saved(results, tmp_path / "a.pdf", "step --size 3.4,2").read_bytes()
    assert re.search(rb"/MediaBox \[ 0 0 244.8 144 \]", pdf)
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    svg = saved(results, tmp_path / "a.svg", "step --size 3.4,2").read_text(encoding="utf-8")
    assert 'width="244.8pt"' in svg and 'height="144pt"' in svg


def test_the_height_follows_from_the_content(results):
    one, two = (figure_of(results, f"step --field {fields} {COLUMN}").get_size_inches()
                for fields in ("mach", "mach,speed"))
    assert one[0] == two[0] == pytest.approx(3.4)
    assert one[1] < 3.4 / 2 and 1.5 * one[1] < two[1] < 2 * one[1]


def test_an_animations_panel_stands_still_while_its_title_changes(results, tmp_path):
    """At this width only the first title, with t = 0, fits on one line."""
    with Image.open(saved(results, tmp_path / "a.gif", "step --size 3.65")) as gif:
        solids = []
        for index in range(3):
            gif.seek(index)
            grey = np.abs(np.asarray(gif.convert("RGB"), dtype=int) - 0x9a).max(axis=2) < 8
            solids.append(list(np.nonzero(grey.sum(axis=1) > gif.width / 3)[0]))
    assert solids[0] and solids[0] == solids[1] == solids[2]


@pytest.mark.parametrize("low, high, quantity, first", [
    (0, 1, "p", "0.0"), (-0.011, 0.011, "p", "−0.0100"), (1e5, 7e5, "p / 10⁵", "1"),
    (0, 8e-4, "p / 10⁻⁴", "0"), (101325, 101325.8, "p − 101325", "0.0"),
    (-2 - 8e-12, -2, "(p + 2) / 10⁻¹²", "−8")])
def test_what_ticks_share_moves_to_the_label(low, high, quantity, first):
    chosen = next(ticks.linear_choices(low, high))
    assert (chosen.quantity("p"), chosen.labels[0]) == (quantity, first)
    read = np.array([float(label.replace("−", "-")) for label in chosen.labels])
    assert read * 10.0**chosen.power + chosen.offset == pytest.approx(
        chosen.values, rel=0, abs=(high - low) / 1000)


def test_a_quantity_that_is_constant_but_for_rounding_has_a_plain_label(results, tmp_path):
    (tmp_path / "history.csv").write_text("step,time,mass\n0,0,0.3\n1,1,0.30000000000000104\n")
    assert figure_of(results, f"{tmp_path} --history").axes[0].get_ylabel() == "mass"


@pytest.mark.parametrize("text", ["--size 0", "--size 85", "--size 3,", "--size 1,2,3",
                                  "--size 3in", "--size nan", "--font-size 0", "--font-size nan",
                                  "--aspect 0", "--aspect wide"])
def test_a_bad_size_is_a_usage_error(capsys, text):
    with pytest.raises(SystemExit) as ending:
        command_line.main(["folder", *text.split()])
    assert ending.value.code == 2 and f"{text.split()[0]}: expected" in capsys.readouterr().err


@pytest.mark.parametrize("text, cause", [("step --size 1", "too narrow"),
                                         ("sod --size 7,1.5", "too low")])
def test_a_figure_too_small_for_its_text_is_refused(results, tmp_path, capsys, text, cause):
    assert command_line.main([*words(results, text), "-o", str(tmp_path / "a.png")]) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_released_abbreviations_keep_their_meaning():
    parsed = command_line.parser().parse_intermixed_args(
        "a --s contours --l=5 --fi mach --fp 2".split())
    assert (parsed.style, parsed.levels, parsed.field, parsed.fps) == ("contours", 5, "mach", 2)


@pytest.mark.parametrize("text, aspect, caption", [
    ("tunnel", 20, "x\ny is stretched 20 times"),
    ("tall", 1 / 20, "x / 10⁻⁵\nx is stretched 20 times"),
    ("tunnel --aspect equal", 1, "x"), ("tunnel --zoom 0,0.4", 1, "x"),
    ("step --aspect 2.5", 2.5, "x\ny is stretched 2.5 times")])
def test_a_sliver_is_stretched_and_says_so(results, monkeypatch, text, aspect, caption):
    figure = figure_of(results, text)
    assert crowding(figure, drawn_texts(figure, monkeypatch)) == []
    (x0, y0), (x1, y1) = figure.axes[0].transData.transform([(0, 0), (1, 1)])
    assert (y1 - y0) / (x1 - x0) == pytest.approx(aspect)
    assert figure.axes[0].get_xlabel() == caption


def test_a_short_colour_bar_has_ticks_enough_to_give_a_scale(results):
    figure = figure_of(results, "step --size 3.4 --font-size 8 --aspect 0.6 --range 1.4,19.5")
    bar = figure.axes[0].images[0].colorbar
    assert len(bar.ax.get_yticks()) >= 2
