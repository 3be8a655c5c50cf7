"""The notebooks in JupyterLab itself, in Chromium."""

import json
import os
import secrets
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from booktools.browser import chromium
from booktools.markdown import Renderer
from booktools.notebooks import make_notebook

pytestmark = pytest.mark.slow
# An equation in a theorem, a figure, an equation in a proof, and the theorem.
LINKS = {
    "eq-dl-partial": "eq",
    "fig-acf-pacf": "numref",
    "eq-dl-correlations": "eq",
    "thm-durbin-levinson": "prf:ref",
}


@pytest.fixture
def lab(needs_chromium, tmp_path):
    """The address of a JupyterLab that serves tmp_path, with settings of its own."""
    private, token = tmp_path / ".jupyter", secrets.token_hex()
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    environment = os.environ | dict.fromkeys(folders, str(private)) | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--port=0", "--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            while not (found := [p for p in private.glob("jpserver-*.json") if p.stat().st_size]):
                assert server.poll() is None
                time.sleep(0.2)
            url = json.loads(found[0].read_text())["url"]
            yield f"{url}lab/tree/links.ipynb?token={token}"
        finally:
            server.terminate()


def test_a_link_to_another_notebook_lands_on_its_target(book, lab, tmp_path):
    labels = {name: book.labels[name] for name in LINKS}
    for page in {label.page for label in labels.values()}:
        nbformat.write(make_notebook(book, page), tmp_path / page.notebook_name)
    links = " ".join(f"{{{role}}}`{name}`" for name, role in LINKS.items())
    cell = nbformat.v4.new_markdown_cell(Renderer(book, book.pages[0]).text(links))
    start = make_notebook(book, book.pages[0])
    start.cells = [cell]
    nbformat.write(start, tmp_path / "links.ipynb")
    with chromium() as browser:
        tab = browser.new_page(viewport={"width": 1280, "height": 720})
        tab.set_default_timeout(120_000)
        tab.goto(lab)
        for name, label in labels.items():
            tab.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text="links.ipynb").click()
            tab.get_by_role("link", name=str(label), exact=True).click()
            notebook = tab.locator(".jp-NotebookPanel:visible")
            if label.kind == "equation":
                target = notebook.locator(f'mjx-mtd[id="mjx-eqn:{label.number}"]')
            elif label.kind == "figure":
                target = notebook.locator("strong", has_text=str(label))
            else:
                target = notebook.locator("strong", has_text=f"{label} (")
            # JupyterLab scrolls once it has drawn the cells above, which it does when idle.
            expect(target, name).to_be_in_viewport(timeout=300_000)
            tab.wait_for_timeout(1000)
            expect(target, name).to_be_in_viewport()
