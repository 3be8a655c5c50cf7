"""The links that the build adds, and the plain text that it makes for the search."""

import re

import pytest
from docutils import nodes
from docutils.core import publish_doctree
from pybtex.backends.html import Backend
from pybtex.database import parse_string

from booktools.contents import BOOK, read_pages
from booktools.glossary_links import Terms, anchor, link_first_uses, read_entries
from booktools.plain_maths import plain_maths
from booktools.reference_styles import BySurname
from lswbook import METHODS

ENTRIES = {
    "ACF, autocovariance": [],
    "Gain": ["filters"],
    "Stationary": ["refresher"],
    "Unit root": [],
    "Value at risk": [],
    "Wavelet": [],
    "Wavelet periodogram": [],
    "Final prediction error (FPE)": [],
    "PIT": [],
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Unit roots. A unit\nroot again.", ["Unit roots"]),
        ("The ACF, the FPE and a pit.", ["ACF", "FPE"]),
        ("A wavelet periodogram of a wavelet.", ["wavelet periodogram", "wavelet"]),
        ("Non-stationary, locally stationary, stationary.", ["stationary"]),
        ("It is also called the *stationary* transform.", []),
        ("We gain nothing. This is the *gain*.", ["gain"]),
        ("The ACF\n=======\n\n``ACF``, :math:`ACF` and `ACF <a.html>`_.", []),
    ],
)
def test_a_term_is_linked_once_and_only_in_its_own_sense(text, expected):
    page = publish_doctree(text)
    before = page.astext()
    link_first_uses(page, Terms(ENTRIES, "filters"), "glossary.html")
    links = [link for link in page.findall(nodes.reference) if "term-link" in link["classes"]]
    assert [link.astext() for link in links] == expected
    assert page.astext() == before


@pytest.mark.parametrize(
    ("tex", "plain"),
    [
        (r"\sigma^2", "σ²"),
        (r"X_{t-1} \le \lambda", "Xₜ₋₁ ≤ λ"),
        (r"\mathbf b", "b"),
        (r"\frac{a}{b}", "…"),
        (r"e^{i\omega}", "…"),
    ],
)
def test_a_formula_is_plain_text_or_left_out(tex, plain):
    assert plain_maths(tex) == plain


@pytest.mark.parametrize(
    ("field", "address"),
    [
        ("doi = {10.1000/a_b--c}", "https://doi.org/10.1000/a_b--c"),
        ("url = {https://example.org/~a%20b}", "https://example.org/~a%20b"),
        ("note = {arXiv:1611.04460}", "https://arxiv.org/abs/1611.04460"),
    ],
)
def test_a_work_is_listed_by_surname_with_its_address(field, address):
    source = f"@article{{a, author = {{Ann Lee and von Berg, Bo}}, title = {{T}}, journal = {{J}}, year = 1999, {field}}}"  # noqa: E501
    text = BySurname().format_entry("1", parse_string(source, "bibtex").entries["a"]).text
    assert " ".join(str(text).split()).startswith("Lee, A. and von Berg, B. (1999). T. J.")
    assert f'href="{address}"' in text.render(Backend())


def read(site, docname):
    return (site / f"{docname}.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_every_term_has_an_anchor_and_every_chapter_links_to_both_references(site):
    glossary = read(site, "back/glossary")
    assert glossary.count('<dt id="term-') == len(read_entries(BOOK)) > 150
    assert [entry for entry in read_entries(BOOK) if f'id="{anchor(entry)}"' not in glossary] == []
    for page in (page for page in read_pages() if page.number):
        html = read(site, page.docname)
        assert "glossary.html#term-" in html, page.label
        assert '<a class="api-link" ' in html, page.label


@pytest.mark.slow
def test_a_name_links_to_the_packages_function_and_never_to_a_chapters_own(site):
    html = read(site, "stationary/durbin-levinson")
    links = re.findall(r'<a class="api-link[^>]*href="../back/([^"]+)">(.*?)</a>', html)
    targets = {re.sub("<.*?>", "", text): target for target, text in links}
    assert targets["lb.forecast"] == "api.html#lswbook.forecast"
    assert targets["lb.linear.durbin_levinson"] == "api-linear.html#lswbook.linear.durbin_levinson"
    assert '<span class="nf">durbin_levinson</span>' in html
    assert "durbin_levinson" not in targets


@pytest.mark.slow
def test_the_methods_are_listed_under_forecast(site):
    entry = read(site, "back/api").partition('id="lswbook.backtest"')[0]
    for function in METHODS.values():
        assert f'.{function.__name__}"' in entry


@pytest.mark.slow
def test_lines_for_the_slides_are_nowhere_on_the_site(site):
    scripted = [
        page for page in read_pages() if "\n% slide:" in page.path.read_text(encoding="utf-8")
    ]
    assert scripted
    files = [site / "searchindex.js"]
    for page in scripted:
        files += [site / f"{page.docname}.html", site / f"_sources/{page.docname}.md"]
    assert [f for f in files if re.search(r"\bslide: ", f.read_text(encoding="utf-8"))] == []
