"""The built site, read from disk in a browser, as on a phone with no network."""

import pytest
from playwright.sync_api import expect

from so3lib._book.notebooks.folder import IN_SITE
from tests.book.pages import CHAPTERS, PAGES, WITH_FIGURES
from tests.browser.harness import FigureOnPage

PHONE = {"width": 390, "height": 844}

RAW_TEX = r"""() => {
  const skipped = "pre, code, script, style, textarea, mjx-container";
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const found = [];
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    const raw = /\$|\\[a-zA-Z([]|\{(eval|cite|eq|prf)\b|^:::/.test(data);
    if (raw && !parentElement.closest(skipped)) found.push(data.trim());
  }
  return found;
}"""

# MathJax shows an unknown macro in red, and marks other errors with merror.
TEX_ERRORS = """() => [...document.querySelectorAll("mjx-merror, mtext[mathcolor=red]")]
  .map((node) => node.getAttribute("data-mjx-error") ?? node.textContent)"""

BAD_IMAGES = """() => [...document.querySelectorAll("article img")]
  .filter((image) => !image.naturalWidth || !image.alt.trim() || /\\.png$/.test(image.alt))
  .map((image) => image.src.slice(0, 80))"""

# The theme clips what sticks out of the column, so the page's own width does not tell.
STICKING_OUT = """() => {
  const article = document.querySelector("article.bd-article");
  const scrolls = (node) => node !== article &&
    (/auto|scroll/.test(getComputedStyle(node).overflowX) || scrolls(node.parentElement));
  return [...article.querySelectorAll("p, pre, table, img, canvas, svg, input, code, mjx-math")]
    .filter((node) => node.getBoundingClientRect().right > innerWidth + 1 && !scrolls(node))
    .map((node) => node.outerHTML.slice(0, 120));
}"""


@pytest.fixture
def visit(browser, site):
    """Open a page. Afterwards, fail on any outside request, missing file or script error."""
    context = browser.new_context(viewport=PHONE, offline=True)
    problems = []

    def check_request(request):
        if not request.url.startswith((site.as_uri(), "data:", "blob:")):
            problems.append(f"outside request: {request.url}")

    def check_failure(request):
        if "FILE_NOT_FOUND" in request.failure:
            problems.append(f"missing file: {request.url}")

    def open_page(name):
        page = context.new_page()
        page.on("request", check_request)
        page.on("requestfailed", check_failure)
        page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
        page.goto((site / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    yield open_page
    context.close()
    assert problems == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_fit_to_read(visit, site, name):
    page = visit(f"book/{name}")
    page.evaluate("""() => {
      for (const box of document.querySelectorAll(".toggle-hidden"))
        box.classList.remove("toggle-hidden");
      return document.fonts.ready.then(() => {});
    }""")
    assert page.evaluate(RAW_TEX) == []
    assert page.evaluate(TEX_ERRORS) == []
    assert page.evaluate(BAD_IMAGES) == []
    assert page.evaluate(STICKING_OUT) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.locator(".output.stderr, .output.traceback").count() == 0

    page.get_by_label("Download this page").click()
    with page.expect_download() as download:
        page.get_by_role("link", name=".ipynb").first.click()
    assert download.value.suggested_filename == f"{name}.ipynb"
    assert download.value.path().read_bytes() == (site / IN_SITE / f"{name}.ipynb").read_bytes()


@pytest.mark.parametrize("name", WITH_FIGURES)
def test_on_a_laptop_a_live_figure_takes_the_spare_width_and_fits_the_height(visit, name):
    page = visit(f"book/{name}")
    page.set_viewport_size({"width": 1280, "height": 720})
    figures = page.locator(".so3-live").all()
    assert figures
    for figure in figures:
        figure.evaluate("node => node.scrollIntoView()")
        page.wait_for_function("document.querySelector('.bd-sidebar-secondary').offsetHeight < 60")
        box = figure.bounding_box()
        assert box["height"] <= 680 and box["width"] >= 940 and box["x"] + box["width"] <= 1280
        figure.get_by_role("button", name="Reset").click(timeout=5000)  # nothing lies over it


def test_a_link_leads_to_the_figure_as_it_was_left(visit):
    page = visit("book/07-chambers")
    FigureOnPage(page, 1).click("Wrong chamber")
    page.wait_for_url("**#figure-descent")
    other = page.context.new_page()
    other.goto(page.url)
    figure = FigureOnPage(other, 1)
    expect(figure.root).to_be_in_viewport()
    assert figure.verdict.startswith("Stuck at the wall")


def test_the_site_opens_on_the_front_page(browser, site):
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((site / "index.html").as_uri())
        page.wait_for_url("**/book/index.html")
        assert page.locator("article h1").first.is_visible()


def test_a_solution_and_its_code_are_folded_until_asked_for(visit):
    solution = visit(f"book/{CHAPTERS[0]}").locator(".solution:has(.cell)").first
    folded = solution.bounding_box()["height"]
    solution.locator(".admonition-title").first.click()
    solution.locator(".cell").first.click()
    assert folded < 60 < solution.bounding_box()["height"]


def test_the_menu_works_on_a_phone(visit):
    page = visit("book/references")
    page.locator(".primary-toggle:visible").click()
    page.locator(f'.bd-sidebar-primary a[href="{CHAPTERS[0]}.html"]').click()
    page.wait_for_url(f"**/{CHAPTERS[0]}.html")


def test_there_is_one_search_bar_and_it_finds_a_chapter(visit):
    page = visit("book/references")
    page.set_viewport_size({"width": 1280, "height": 800})
    # The sidebar, which holds the button, slides in when the window widens.
    page.evaluate("Promise.allSettled(document.getAnimations().map(slide => slide.finished))")
    buttons = page.locator(".search-button__button:visible")
    assert buttons.count() == 1
    buttons.click()
    page.locator("input[type=search]:visible").fill("Bessel")
    page.keyboard.press("Enter")
    page.locator(f'#search-results a[href*="{CHAPTERS[0]}"]').first.wait_for()


def test_a_search_marks_the_text_and_leaves_the_figures_alone(visit):
    page = visit("book/07-chambers")
    sheets = (
        "[...document.querySelectorAll('article style')].map(({sheet}) => sheet.cssRules.length)"
    )
    before = page.evaluate(sheets)
    page.goto(f"{page.url}?highlight=chamber+path+container")
    page.locator("article p .highlighted").first.wait_for(state="attached")
    assert page.locator(".so3-live .highlighted, style .highlighted").count() == 0
    assert page.evaluate(sheets) == before


def test_a_link_that_was_cut_short_still_leads_to_its_figure(visit):
    page = visit("book/07-chambers")
    page.goto(f"{page.url}?descent.start=[31,1.")
    expect(page.get_by_text("This link is damaged")).to_be_in_viewport()
