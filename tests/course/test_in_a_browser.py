"""What a student sees in JupyterLab, and a lecturer in a deck."""

import json
import os
import re
import secrets
import subprocess
import sys
import time

import pytest

from ganad_keras.course.copying import copy_lessons
from ganad_keras.course.teaching.weeks import write_materials
from tests.report.browser import find_browser, launched

pytestmark = [
    pytest.mark.platforms,
    pytest.mark.skipif(not find_browser(), reason="needs Chromium or Chrome, or GANAD_BROWSER"),
]
LESSON = "01_kinds_of_anomaly.ipynb"
# JupyterLab draws only the cells in view, unless it is told otherwise.
SETTINGS = {"@jupyterlab/notebook-extension/tracker": {"windowingMode": "none"}}


@pytest.fixture
def page():
    with launched() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(120_000)
        yield page


@pytest.fixture
def lab(tmp_path):
    """A student's folder, and the address at which a JupyterLab of our own shows the lesson."""
    folder, home, token = tmp_path / "course", tmp_path / "jupyter", secrets.token_hex()
    copy_lessons(folder)
    for name, settings in SETTINGS.items():
        file = home / "lab" / "user-settings" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(settings))
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    own = {f"JUPYTER_{part}_DIR": str(home) for part in ("CONFIG", "RUNTIME", "DATA")}
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=folder,
        env=os.environ | own | {"JUPYTER_TOKEN": token},
    )
    try:
        while not list(home.glob("jpserver-*.html")):  # Written once it listens.
            assert server.poll() is None, "JupyterLab did not start."
            time.sleep(0.2)
        (facts,) = home.glob("jpserver-*.json")
        yield folder, f"{json.loads(facts.read_text())['url']}lab/tree/{LESSON}?token={token}"
    finally:
        server.terminate()
        server.wait()


def open_lesson(page, address):
    page.goto(address)
    page.get_by_text(re.compile(r"Python.*\| Idle")).wait_for()


def command(page, name):
    page.evaluate("async (name) => { await jupyterapp.commands.execute(name) }", name)


def test_a_lesson_opens_runs_reopens_and_leads_to_a_section_of_the_manual(lab, page):
    from playwright.sync_api import expect

    folder, address = lab
    figures = page.locator(".jp-OutputArea-output img:visible")
    count = (folder / LESSON).read_text("utf-8").count('"image/png"')
    open_lesson(page, address)
    expect(figures).to_have_count(count, timeout=120_000)

    command(page, "notebook:clear-all-cell-outputs")
    expect(figures).to_have_count(0)
    command(page, "notebook:run-all-cells")
    page.get_by_text("Exercise 01.3: not attempted yet.").wait_for()
    expect(figures).to_have_count(count)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)

    picture = page.locator(".jp-OutputArea", has=page.locator(".noUi-handle")).locator("img")
    before = picture.get_attribute("src")
    page.locator(".noUi-handle").press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=120_000)

    command(page, "docmanager:save")
    page.evaluate(
        "async () => { await jupyterapp.serviceManager.sessions.shutdown("
        "jupyterapp.shell.currentWidget.sessionContext.session.id) }"
    )
    open_lesson(page, address)
    expect(figures).to_have_count(count, timeout=120_000)

    page.get_by_role("link", name="set their threshold").click()
    (anchor,) = re.findall(
        r"set their threshold\]\(\S+#(\S+?)\)", (folder / LESSON).read_text("utf-8")
    )
    section = page.locator(f".jp-MarkdownViewer :is([id='{anchor}'], [data-jupyter-id='{anchor}'])")
    expect(section).to_be_in_viewport(timeout=120_000)


def test_each_deck_fits_the_screen_with_no_network_and_pages_by_key(page, tmp_path):
    write_materials(tmp_path)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    for path in sorted(tmp_path.glob("week_*.html")):
        page.goto(path.as_uri())
        overfull = page.eval_on_selector_all(
            ".body",
            "all => all.filter(b => b.scrollHeight > b.clientHeight + 8"
            " || b.scrollWidth > b.clientWidth + 8).map(b => b.innerText.slice(0, 80))",
        )
        assert overfull == [], path.name
    assert all(url.startswith(("file:", "data:")) for url in requests)
    page.keyboard.press("ArrowRight")
    page.wait_for_function("scrollY == innerHeight")
