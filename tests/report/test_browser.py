"""The pages in a real Chromium."""

import pytest
from matplotlib.image import imread
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from tests.report import made_up
from tests.report.chromium import requests, visit

UNFITTED = "soil_" + "x" * 80
PAGES = [
    "report.html",
    "profile.html",
    "two.html",
    "five.html",
    "assembly.html",
    *(f"samples/{name}/report.html" for name in ("s9", "s10", "unsure", UNFITTED)),
]
PHONE_WIDTH = 360

SMALLEST_TEXT = """
  const hasText = e => [...e.childNodes].some(node => node.nodeType == Node.TEXT_NODE && node.data.trim());
  const scale = e => e.getScreenCTM ? Math.hypot(e.getScreenCTM().a, e.getScreenCTM().b) : 1;
  const shown = [...document.querySelectorAll("main :not(tspan)")].filter(e => e.getClientRects().length);
  return Math.min(...shown.filter(hasText).map(e => parseFloat(getComputedStyle(e).fontSize) * scale(e)));
"""
CLASHING_LABELS = """
  const box = element => element.getBoundingClientRect();
  const overlap = (a, b) => Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top);
  const overhang = (a, b) => Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom);
  const labels = [...document.querySelectorAll("text")].filter(label => label.getClientRects().length);
  return labels.filter(label =>
    overhang(box(label), box(label.ownerSVGElement)) > 1 ||
    labels.some(other => other != label && overlap(box(label), box(other)) > 2)
  ).map(label => label.textContent);
"""
LOOK_OF_MARKS = """
  const properties = ["d", "fill", "stroke", "strokeWidth", "fontFamily", "fontSize", "fontWeight"];
  return [...arguments[0].querySelectorAll("path, text, use")].map(mark =>
    [mark.textContent, ...properties.map(property => getComputedStyle(mark)[property])]);
"""


def contents(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(element => element.textContent)"
    return browser.execute_script(script, selector)


def click(browser, selector, text):
    browser.find_elements(By.CSS_SELECTOR, selector)[contents(browser, selector).index(text)].click()


@pytest.mark.parametrize("page", PAGES)
def test_page_opens_with_no_console_messages_and_no_requests(browser, results, page):
    visit(browser, results / page)
    assert requests(browser) == [(results / page).as_uri()]
    assert browser.get_log("browser") == []


def test_a_request_and_an_error_would_be_noticed(browser, tmp_path):
    (tmp_path / "bad.html").write_text('<img src="missing.png"><script>undefinedFunction()</script>')
    visit(browser, tmp_path / "bad.html")
    assert (tmp_path / "missing.png").as_uri() in requests(browser)
    assert any("undefinedFunction" in entry["message"] for entry in browser.get_log("browser"))


@pytest.mark.parametrize("page", PAGES)
def test_page_is_readable_at_phone_width(browser, results, page):
    visit(browser, results / page, width=PHONE_WIDTH)
    assert browser.execute_script("return document.documentElement.scrollWidth") <= PHONE_WIDTH
    assert browser.execute_script(SMALLEST_TEXT) >= 10
    assert browser.execute_script(CLASHING_LABELS) == []


@pytest.mark.parametrize("width", [PHONE_WIDTH, 1100])
def test_labels_keep_their_places_in_a_font_that_is_far_too_wide(browser, results, width):
    visit(browser, results / "samples/s9/report.html", width=width)
    browser.execute_script("document.querySelectorAll('text').forEach(e => e.style.letterSpacing = '4px')")
    assert browser.execute_script(CLASHING_LABELS) == []
    browser.execute_script("document.querySelectorAll('text').forEach(e => e.removeAttribute('textLength'))")
    assert "±2 standard errors" in browser.execute_script(CLASHING_LABELS)


def test_sizes_sort_as_numbers_with_unknowns_last_either_way(browser, results):
    visit(browser, results / "report.html")
    click(browser, "th button", "Genome size")
    names = contents(browser, "#samples tbody th")
    assert (names[0], *names[-3:]) == ("s10", "unsure", "s9", UNFITTED)
    click(browser, "th button", "Genome size")
    names = contents(browser, "#samples tbody th")
    assert (*names[:2], *names[-2:]) == ("s9", "unsure", "s10", UNFITTED)
    assert contents(browser, "[aria-sort=descending]") == ["Genome size"]
    assert browser.get_log("browser") == []


def test_names_sort_in_natural_order(browser, results):
    visit(browser, results / "report.html")
    click(browser, "th button", "Sample")
    names = contents(browser, "#samples tbody th")
    assert names.index("001") < names.index("NA") < names.index("s9") < names.index("s10") < names.index("wt")


def test_doubtful_samples_are_marked_and_linked_with_their_reasons(browser, results):
    visit(browser, results / "report.html")
    assert contents(browser, "#samples tr.fail .badge") == ["Fail", "Unreliable", "Fail", "No fit"]
    assert contents(browser, "#samples tr.fail .why") == [
        "The genome could be twice as large. lane2.fq comes from another strain or individual. "
        "lane2.fq fits the sample “s10” better. Move it and run again.",
        "No k could be fitted.",
    ]
    assert contents(browser, "#warned dt") == ["s10"]
    click(browser, "#samples a", "unsure")
    assert contents(browser, "h1") == ["unsure"]


def test_awkward_names_stay_text_and_link_to_their_own_pages(browser, results):
    visit(browser, results / "report.html")
    links = dict(
        browser.execute_script("return [...document.links].map(link => [link.textContent, link.href])")
    )
    for name in made_up.AWKWARD_NAMES:
        browser.get(links[name])
        assert contents(browser, "h1, title") == [f"{name} · Kmerlight", name]
    assert browser.get_log("browser") == []


def test_best_k_is_shown_first_and_any_other_on_a_click(browser, results):
    def shown():
        return [
            panel.get_attribute("id")
            for panel in browser.find_elements(By.CLASS_NAME, "panel")
            if panel.is_displayed()
        ]

    visit(browser, results / "samples/s9/report.html")
    assert shown() == ["k41"]
    click(browser, ".picker button", "101")
    assert shown() == ["k101"]


def save(browser, folder, plot, extension):
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
    click(browser, f"[data-name={plot}] button", f"Save as {extension.upper()}")
    saved = folder / f"s10-{plot}.{extension}"
    WebDriverWait(browser, 60, 0.05).until(lambda _: saved.exists() and saved.stat().st_size)
    return saved


def test_saved_png_holds_the_plot(browser, results, tmp_path):
    visit(browser, results / "samples/s10/report.html")
    pixels = (255 * imread(save(browser, tmp_path, "k31-log", "png"))).round()
    assert pixels.shape[1] == 3 * 440
    assert (pixels == [0xC9, 0xCE, 0xD4, 255]).all(axis=2).mean() > 0.1  # the grey of the observed bars


@pytest.mark.parametrize("plot", ["genomic-kmers", "k31-log"])
def test_saved_svg_looks_alone_as_it_did_in_the_page(browser, results, tmp_path, plot):
    visit(browser, results / "samples/s10/report.html")
    figure = browser.find_element(By.CSS_SELECTOR, f"[data-name={plot}]")
    in_page = browser.execute_script(LOOK_OF_MARKS, figure)
    visit(browser, save(browser, tmp_path, plot, "svg"))
    assert len(in_page) > 20
    *marks, caption = browser.execute_script(LOOK_OF_MARKS, browser.find_element(By.TAG_NAME, "svg"))
    assert marks == in_page and caption[0] == "s10"


def test_a_command_is_copied_as_it_is(browser, results):
    visit(browser, results / "samples/s10/report.html")
    click(browser, ".commands button", "Copy")
    WebDriverWait(browser, 5).until(lambda _: contents(browser, ".commands button") == ["Copied"])
    field = browser.execute_script("return document.body.appendChild(document.createElement('textarea'))")
    field.send_keys(Keys.CONTROL, "v")
    assert field.get_property("value") == made_up.COMMAND
