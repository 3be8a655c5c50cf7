"""The built site and slides in Chromium, with every request outside the site blocked."""

import io
import json
import re
import threading
from urllib.parse import unquote, urldefrag, urlparse

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image

from booktools.browser import chromium, open_typeset
from booktools.contents import ROOT, read_pages
from booktools.site import make_server

pytestmark = pytest.mark.slow
PAGES = read_pages()
DESKTOP, PHONE = {"width": 1280, "height": 720}, {"width": 375, "height": 700}
UNTYPESET = """() => [...document.querySelectorAll('.math')]
    .filter(e => !e.querySelector('mjx-container') || e.querySelector('mjx-merror, [style*="color: red"]'))
    .map(e => e.textContent)"""
WITH_SCROLL_BARS = """() => [...document.querySelectorAll('article :is(.math, mjx-container)')]
    .filter(e => e.clientHeight && e.offsetHeight > e.clientHeight + 1).map(e => e.textContent)"""
# Checking a page's colours takes time for every element, so keep one of each kind of token in code.
THIN_OUT = """() => {
    const seen = new Set();
    for (const token of document.querySelectorAll('article :is(pre, dt.sig) span:not(:has(*))')) {
        const kind = token.closest('div, dt').parentElement.className + ' ' + token.className;
        seen.has(kind) ? token.replaceWith(token.textContent) : seen.add(kind);
    }
    for (const formula of document.querySelectorAll('mjx-math')) formula.replaceChildren();
}"""
UNFOLD = """() => {
    document.querySelectorAll('.toggle-hidden').forEach(e => e.classList.remove('toggle-hidden'));
    document.querySelectorAll('details').forEach(e => e.open = true);
}"""
# Boxes that hold more than they show, unless they scroll and say so.
HIDDEN_UNANNOUNCED = """() => [...document.querySelectorAll('article *:not(mjx-container *)')].filter(box => {
    if (box.scrollWidth <= box.clientWidth + 1 || !box.clientWidth) return false;
    const overflow = getComputedStyle(box).overflowX;
    if (overflow === 'visible') return false;
    const whole = box.closest('div.math, .unbroken, div.highlight') ?? box;
    const cue = [whole.previousElementSibling, whole.nextElementSibling].find(e => e?.matches('.scroll-cue'));
    return !(/auto|scroll/.test(overflow) && cue?.offsetHeight && box.tabIndex === 0);
}).map(box => box.outerHTML.slice(0, 200))"""
TOO_NARROW_FOR_CODE = """() => {
    const ruler = new OffscreenCanvas(1, 1).getContext('2d');
    return [...document.querySelectorAll('article .highlight pre')].filter(box => {
        const style = getComputedStyle(box);
        ruler.font = `${style.fontSize} ${style.fontFamily}`;
        const room = box.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
        return box.clientWidth && room < ruler.measureText('x'.repeat(79)).width;
    }).map(box => box.textContent.slice(0, 60));
}"""
BROKEN_IMAGES = "() => [...document.images].filter(i => !i.naturalWidth).map(i => i.src)"


@pytest.fixture(scope="module")
def address(needs_chromium, site):
    with make_server(site, 0) as server:
        server.RequestHandlerClass.func.log_message = lambda *_: None
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser(needs_chromium):
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser, address):
    """Open a page of the site. The test fails if it asks for anything missing, or from elsewhere."""
    tab, refused = browser.new_page(viewport=DESKTOP), []

    def block(route):
        refused.append(route.request.url)
        route.abort()

    tab.route(lambda url: not url.startswith(address), block)
    tab.on("response", lambda r: refused.append(r.url) if r.status >= 400 else None)

    def go(path):
        open_typeset(tab, address + path)
        tab.set_default_timeout(60_000)
        return tab

    yield go
    tab.close()
    assert refused == []


@pytest.mark.parametrize("name", [page.docname for page in PAGES])
def test_page(visit, site, address, name):
    tab = visit(f"{name}.html")
    assert tab.evaluate(UNTYPESET) == []
    assert tab.evaluate(BROKEN_IMAGES) == []
    assert "$" not in tab.evaluate(
        "() => [...document.querySelectorAll('article p:not(:has(code))')].map(p => p.textContent).join()"
    )
    texts = {}
    for link in set(tab.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        if link.startswith(address):
            url, anchor = urldefrag(link)
            target = site / unquote(urlparse(url).path).lstrip("/")
            assert target.is_file(), link
            if anchor:
                text = texts.get(target) or texts.setdefault(
                    target, target.read_text(encoding="utf-8")
                )
                assert f'id="{unquote(anchor)}"' in text, link
    tab.evaluate(UNFOLD)
    for size in (PHONE, DESKTOP):
        tab.set_viewport_size(size)
        tab.wait_for_timeout(600)  # the theme adjusts to the new width a moment later
        assert tab.evaluate("(e => e.scrollWidth - e.clientWidth)(document.documentElement)") <= 0
        assert tab.evaluate(HIDDEN_UNANNOUNCED) == [], size
        if size == DESKTOP:
            assert tab.evaluate(TOO_NARROW_FOR_CODE) == []
            assert tab.evaluate(WITH_SCROLL_BARS) == []
            tab.evaluate(THIN_OUT)
        # The insides of a typeset formula are MathJax's, and are most of the page.
        context = {"include": ["article.bd-article"], "exclude": ["mjx-container"]}
        options = {"resultTypes": ["violations"], "preload": False}
        if size == PHONE:  # the other rules do not depend on the width
            options["runOnly"] = ["scrollable-region-focusable"]
        found = Axe().run(tab, context=context, options=options).response["violations"]
        serious = [
            (v["id"], v["nodes"][0]["html"][:200], v["nodes"][0]["failureSummary"])
            for v in found
            if v["impact"] in ("serious", "critical")
        ]
        assert serious == [], size


def test_every_released_address_leads_to_its_page(visit, site):
    released = json.loads((ROOT / "tests/reference/released_api.json").read_text(encoding="utf-8"))
    for name in released["pages"]:
        assert (site / f"{name}.html").is_file()
        if name.startswith("part"):
            stem = name.partition("/")[2]
            [page] = [page for page in PAGES if page.label == stem[3:]]
            for old, new in ((name, page.docname), (f"slides/{stem}", f"slides/{page.label}")):
                stub = site / f"{old}.html"
                target = re.search(r'<a href="([^"]+)"', stub.read_text(encoding="utf-8"))[1]
                assert (stub.parent / target).resolve() == (site / f"{new}.html").resolve()
            copy, notebook = (site / "notebooks" / n for n in (f"{stem}.ipynb", page.notebook_name))
            assert copy.read_bytes() == notebook.read_bytes()
    tab = visit("index.html")
    tab.goto(tab.url.replace("index.html", "part2/09-forlap.html#summary"), wait_until="commit")
    tab.wait_for_url("**/lsw/forlap.html#summary")


def test_the_anchors_of_the_single_api_page_still_arrive(visit, site):
    tab = visit("back/api.html")
    here = tab.content()
    forwarded = json.loads(re.search(r"Object.entries\((\{.*?\})\)", here)[1])
    pages = {name: (site / "back" / name).read_text("utf-8") for name in set(forwarded.values())}
    for anchor in (ROOT / "tests/reference/released_anchors.txt").read_text("utf-8").split():
        assert f'id="{anchor}"' in pages.get(forwarded.get(anchor), here), anchor
    tab.evaluate("location.hash = 'lswbook-local-yw'")
    tab.wait_for_url("**/api-local-yw.html#lswbook-local-yw")
    old = tab.url.partition("api-")[0] + "api.html#lswbook.core.Forecast.plot"
    tab.goto(old, wait_until="commit")
    tab.wait_for_url("**/api-core.html#lswbook.core.Forecast.plot")


FIRST_RESULTS = {
    "Durbin-Levinson": "stationary/durbin-levinson.html",
    "interval score": "#def-interval-score",
    "pacf": "#def-pacf",
    "AIC": "#def-information-criteria",
    "stationary": "#def-stationary",
    "backtesting": "#alg-backtest",
    "ljung box": "#def-ljung-box",
    "Kalman filter": "#thm-kalman-filter",
    "diebold mariano test": "#thm-diebold-mariano",
    "how to choose the window": "#choosing-the-window",
    "prediction intervals": "#prediction-intervals",
    "holidays": "#holidays",
    "Theorem 2.1": "#thm-durbin-levinson",
    "lb.forecast": "#lswbook.forecast",
    "read_series": "#lswbook.read_series",
}


def test_search_puts_the_right_passage_first_and_shows_no_tex(visit, site):
    tab = visit("search.html?q=interval+score")
    assert tab.locator("ul.search a").first.get_attribute("href").endswith("#def-interval-score")
    assert tab.locator("ul.search mark").first.inner_text() == "interval"
    tab.evaluate("() => { searchBook = pages => window.passages = prepare(pages) }")
    tab.add_script_tag(path=site / "searchindex.js")
    for query, expected in FIRST_RESULTS.items():
        first = "q => listItem(rank(passages, q).results[0], []).firstChild.href"
        assert tab.evaluate(first, query).endswith(expected), query
    text = tab.evaluate("passages.map(p => `${p.name} ${p.text}`).join(' ')")
    assert re.findall(r"\\[(\[]|[_^]\{|\\(?:frac|hat|sigma|mathbf)", text) == []
    tab = visit("search.html?q=qqqq")
    assert "Nothing was found" in tab.locator("#search-results").inner_text()


def test_a_chapter_on_a_phone(visit):
    tab = visit("stationary/durbin-levinson.html")
    tab.set_viewport_size(PHONE)

    tab.locator(".secondary-toggle:visible").first.click()
    section = tab.locator(".bd-sidebar-secondary a", has_text="Summary")
    section.click()
    section.wait_for(state="hidden")

    button = tab.locator("figure:has(.lsw-slider) button.enlarge")
    button.press("Enter")
    shown = tab.locator(".lsw-slider img:visible")
    assert tab.locator("dialog img").get_attribute("src") == shown.get_attribute("src")
    assert tab.locator("dialog img").bounding_box()["width"] > 1.5 * shown.bounding_box()["width"]
    tab.keyboard.press("Escape")
    tab.locator("dialog").wait_for(state="detached")
    assert button.evaluate("button => button === document.activeElement")

    assert tab.evaluate(HIDDEN_UNANNOUNCED) == []
    tab.evaluate("document.querySelector('article .scroll-cue').remove()")
    assert len(tab.evaluate(HIDDEN_UNANNOUNCED)) == 1


def test_a_long_table_keeps_its_headings(visit):
    tab = visit("back/glossary.html")
    tab.evaluate("document.querySelector('#notation tbody tr:nth-child(12)').scrollIntoView()")
    tab.wait_for_function(
        "document.querySelector('#notation table').getBoundingClientRect().top < -100"
    )
    tab.wait_for_function(
        """(head => head.contains(document.elementFromPoint(640, head.getBoundingClientRect().top + 9)))
        (document.querySelector('#notation thead'))"""
    )


def test_the_bibliography_marks_the_work_that_was_cited(visit, site):
    chapter = (site / "stationary/durbin-levinson.html").read_text(encoding="utf-8")
    tab = visit(re.search(r"back/bibliography.html#\w+", chapter)[0])
    grounds = tab.eval_on_selector_all(
        ".citation",
        "all => all.map(e => [e.matches(':target'), getComputedStyle(e).backgroundColor])",
    )
    assert [is_target for is_target, colour in grounds if colour != "rgba(0, 0, 0, 0)"] == [True]
    surnames = [text.split()[0].lower() for text in tab.locator(".citation > p").all_inner_texts()]
    assert [name[0] for name in surnames] == sorted(name[0] for name in surnames)
    assert (site / "back" / tab.locator("link[rel=icon]").get_attribute("href")).is_file()


def test_a_solution_unfolds(visit):
    solution = visit("stationary/best-prediction.html").locator("div.solution").first
    folded = solution.bounding_box()["height"]
    solution.locator(".admonition-title").click()
    solution.page.wait_for_timeout(1000)
    assert solution.bounding_box()["height"] > folded + 50


def test_every_slider_changes_its_plot(visit):
    names = [
        page.docname
        for page in PAGES
        if page.number and "lb.slider(" in page.path.read_text(encoding="utf-8")
    ]
    assert len(names) >= 6
    for name in names:
        slider = visit(f"{name}.html").locator(".lsw-slider")
        before = (
            slider.locator("img:visible").get_attribute("src"),
            slider.locator("output").inner_text(),
        )
        handle = slider.locator("input")
        handle.press("ArrowRight" if handle.input_value() == "0" else "ArrowLeft")
        assert slider.locator("img:visible").get_attribute("src") != before[0]
        assert slider.locator("output").inner_text() != before[1]


def test_the_phone_menu_opens(visit):
    tab = visit("index.html")
    tab.set_viewport_size(PHONE)
    link = tab.locator(".bd-sidebar-primary a", has_text="The innovations algorithm")
    link.wait_for(state="hidden")
    tab.locator(".primary-toggle:visible").first.click()
    link.click()
    tab.wait_for_url("**/innovations.html")


def test_figures_keep_a_light_ground_in_the_dark_theme(visit):
    tab = visit("stationary/durbin-levinson.html")
    tab.evaluate("document.documentElement.dataset.theme = 'dark'")
    for image in tab.locator("article figure img:visible").all():
        darkest, lightest = Image.open(io.BytesIO(image.screenshot())).convert("L").getextrema()
        assert darkest < 90
        assert lightest > 190


def test_no_line_starts_with_the_punctuation_of_a_formula(visit):
    tab = visit("stationary/innovations.html")
    tab.set_viewport_size(PHONE)
    stranded = """() => [...document.querySelectorAll('article p span.math')].filter(formula => {
        const next = formula.nextSibling, mark = document.createRange();
        if (!/^[.,;:]/.test(next?.data ?? '')) return false;
        mark.setStart(next, 0); mark.setEnd(next, 1);
        return mark.getBoundingClientRect().left < formula.getBoundingClientRect().right - 2;
    }).map(formula => formula.textContent)"""
    assert tab.evaluate(stranded) == []
