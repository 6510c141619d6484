"""The report as its reader meets it: in Chromium or Chrome, with the network off."""

import sys

import numpy as np
import pandas as pd
import pytest

from benchmarks.report_size import CASES, detection
from tests.report.browser import Tab, find_browser, launched
from tests.report.helpers import HOSTILE, made_up, noise

pytestmark = [
    pytest.mark.platforms,
    pytest.mark.skipif(not find_browser(), reason="needs Chromium or Chrome, or GANAD_BROWSER"),
]

TIMES = pd.date_range("2024-03-01", periods=2000, freq="min")


@pytest.fixture(scope="module")
def browser():
    with launched() as browser:
        yield browser


@pytest.fixture
def tab(browser):
    tab = Tab(browser)
    yield tab
    tab.page.close()
    assert tab.problems == []
    assert len([url for url in tab.requests if not url.startswith(("data:", "blob:"))]) == 1


def written(found, folder, **options):
    found.report(folder / "report.html", **options)
    return folder / "report.html"


def place(row):
    return TIMES[row].timestamp() * 1000


def test_choosing_an_event_goes_to_it_and_shows_what_is_behind_it(tab, tmp_path):
    series = noise(2000, 12, TIMES) + 100 * np.arange(12)
    found = made_up(series, [(300, 320, [4]), (1500, 1510, [11, 2])], reconstructed=False)
    found.events.at[0, "findings"] = (("frozen sensor", "c4"),)
    tab.open(written(found, tmp_path))

    def shown_as_titled():
        levels = tab.ask("plots().slice(1).map((p) => (p.y_range.start + p.y_range.end) / 2)")
        return [f"c{round(level / 100)}" for level in levels] == tab.titles

    tab.choose(1)
    assert tab.axis == [place(1350), place(1660)]
    assert tab.ask("new Set(plots().map((plot) => plot.x_range)).size") == 1
    assert tab.titles[:2] == ["c11", "c2"]
    assert shown_as_titled()
    assert tab.description == (
        "Event 2. At 2024-03-02 01:05:00, c11 was 3 where 0 was expected (-1 to 1 would have "
        "passed). Found in 11 rows: a pattern in c11 and c2 that the model does not know."
    )
    assert tab.view.locator(".slick-cell", has_text="2024-03-02 01:05:00").count() == 1
    expected, passing = (
        tab.ask(
            f"[...plots()[1].renderers.find((r) => r.glyph.{axis}?.field == '{name}')"
            f".data_source.data.{name}]"
        )
        for axis, name in [("y", "expected"), ("y0", "low")]
    )
    assert expected == pytest.approx(found.expected["c11"].tolist())
    assert passing == [-1]

    (hidden, _) = sorted(set(series) - set(tab.titles))
    tab.view.locator("select").first.select_option(label=hidden)
    tab.settle()
    assert tab.titles[0] == hidden
    assert shown_as_titled()

    # Sorted by score, the weaker event comes last.
    tab.view.locator(".slick-header-column", has_text="score").click()
    tab.choose(1)
    assert tab.description.startswith("Event 1.") and tab.description.endswith("c4 frozen.")
    assert tab.axis == [place(150), place(470)]
    assert tab.titles[0] == "c4"
    assert shown_as_titled()


def test_the_mouse_zooms_reads_values_and_chooses(tab, tmp_path):
    series = noise(2000, 1, TIMES)
    series.iloc[100] = 500
    tab.open(written(made_up(series, [(1200, 1260, [0])]), tmp_path))
    whole, mouse = tab.axis, tab.page.mouse

    mouse.move(*tab.pixel(1, place(1000)))
    mouse.down()
    mouse.move(*tab.pixel(1, place(1400)), steps=3)
    mouse.up()
    tab.settle()
    assert tab.axis == pytest.approx([place(1000), place(1400)], abs=4 * 60_000)
    assert tab.ask("plots()[1].y_range.end") < 10

    mouse.move(*tab.pixel(1, place(1100)))
    tip = tab.view.locator(".bk-tooltip-content", has_text="2024-03-01 18:")
    assert f"{series.iloc[1100, 0]:.5f}"[:-1] in tip.inner_text()

    mouse.click(*tab.pixel(1, place(1230)))
    tab.settle()
    assert tab.description.startswith("Event 1.")
    assert tab.axis == [place(1050), place(1410)]

    tab.view.locator(".bk-tool-icon-reset").click()
    tab.settle()
    assert tab.axis == whole
    assert tab.ask("plots()[1].y_range.end") > 500


def test_reset_and_a_blank_click_keep_the_chosen_channels(tab, tmp_path):
    found = made_up(noise(2000, 12, TIMES), [(300, 320, [4]), (1500, 1510, [11, 2])])
    tab.open(written(found, tmp_path))
    (hidden, _) = sorted(set(found.series) - set(tab.titles))
    for leave in (
        lambda: tab.page.mouse.click(*tab.pixel(1, place(1400))),
        tab.view.locator(".bk-tool-icon-reset").click,
    ):
        tab.choose(1)
        tab.view.locator("select").nth(2).select_option(label=hidden)
        chosen = tab.titles
        leave()
        tab.view.wait_for_function("() => !all('DataTable')[0].source.selected.indices.length")
        tab.settle()
        assert tab.titles == chosen
    tab.choose(0)
    assert tab.titles[0] == "c4" and hidden in tab.titles


def test_zooming_out_stops_at_the_whole_series(tab, tmp_path):
    tab.open(written(made_up(noise(2000, 1, TIMES), [(100, 700, [0])]), tmp_path))
    whole = tab.axis
    tab.choose(0)
    for _ in range(20):
        tab.view.locator(".bk-tool-icon-zoom-out").click()
    tab.settle()
    assert tab.axis == whole


def test_one_channel_fills_the_page_and_a_phone_shows_dates_apart(tab, tmp_path):
    tab.page.set_viewport_size({"width": 380, "height": 800})
    tab.open(written(made_up(noise(2000, 1, TIMES)), tmp_path))
    assert tab.ask("Bokeh.index.find_one(plots()[1]).el.offsetHeight") == 300
    # The left and right edge of each date that is painted on the first panel.
    edges = tab.view.evaluate(
        """async () => {
          const view = Bokeh.index.find_one(plots()[0]), edges = new Map()
          const ctx = view.canvas_view.primary.ctx, fill = ctx.fillText
          ctx.fillText = function (text, x, y) {
            if (text.includes("Mar")) edges.set(text, [x, x + this.measureText(text).width])
            fill.call(this, text, x, y)
          }
          view.request_repaint()
          await painted()
          return [...edges.values()]
        }"""
    )
    assert len(edges) >= 2 and (np.diff(np.ravel(sorted(edges))) > 0).all()


@pytest.mark.parametrize("where", ["file", "notebook"])
def test_a_users_text_stays_text(tab, tmp_path, monkeypatch, where):
    series = noise(200, len(HOSTILE)).set_axis(HOSTILE, axis=1)
    series.index = [f"{HOSTILE[3]} {row}" for row in range(200)]
    found, title = made_up(series, [(50, 60, list(range(len(HOSTILE))))]), " ".join(HOSTILE[:4])
    path = written(found, tmp_path, title=title, notes={HOSTILE[1]: HOSTILE})
    if where == "notebook":
        monkeypatch.setitem(sys.modules, "ipywidgets", None)
        bundle = found.report(title=title, notes={HOSTILE[1]: HOSTILE})._repr_mimebundle_()
        path.write_text(f'<meta charset="utf-8">{bundle["text/html"]}', encoding="utf-8")
    tab.open(path).choose(0)
    assert tab.titles == HOSTILE
    assert tab.description.count(", ".join(HOSTILE[:3]) + " and 7 more") == 1
    cells = tab.view.locator(".slick-cell").all_text_contents()
    assert (cells[1], cells[-1]) == (series.index[50], ", ".join(HOSTILE))
    assert tab.view.locator("li").all_text_contents()[: len(HOSTILE)] == HOSTILE
    assert tab.view.locator("h1").text_content() == tab.view.title() == title
    assert tab.view.locator("img").count() == 0


def test_a_page_with_no_events_and_no_reconstruction_opens(tab, tmp_path):
    tab.open(written(made_up(noise(100), reconstructed=False), tmp_path))
    assert tab.titles == ["c0"]
    assert tab.view.locator(".slick-row").count() == 0


def test_a_million_rows_of_ten_channels_take_under_10_mb_and_paint_a_spike(tab, tmp_path):
    found, row = detection(*CASES["ragged"]), 543_210
    found.series.iloc[row, 0] = -30
    assert not found.flags[row]
    path = written(found, tmp_path)
    assert path.stat().st_size < 10_000_000
    tab.open(path)
    assert tab.ask("all('DataTable')[0].source.get_length()") == len(found.events)
    when = found.series.index[row].timestamp() * 1000
    assert tab.blue_near(1, when, -20)
    assert not tab.blue_near(1, when + 20 * 86_400_000, -20)
