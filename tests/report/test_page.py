"""The page, used in a browser."""

import csv
import shlex

import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.support.select import Select

from tablebench.report.charts import style
from tests.report import browser as chromium
from tests.report.records import campaign, stored, tablebench

pytestmark = pytest.mark.slow

ODD = '=1+1 <img src=x onerror="alert(1)"> &amp; <!--<script> it\'s'
LOG = "</script><b>the log</b>"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    records = campaign({"ct": [2, 0.5, 9, 1], ODD: [2.2, 4, None, 0.1]}, series="big")
    records += campaign({"ct": [0.01] * 20, ODD: [0.01] * 20}, series=ODD)
    for each in records:
        each["instance"] = each["instance"].replace("big/3", f"big/{ODD}")
    records[6] |= {"message": ODD, "log": LOG}
    with pytest.MonkeyPatch.context() as patch:
        # A new label's colour depends on the labels before it, and a test looks for that colour.
        patch.setattr(style, "_looks", style._known_looks())
        assert tablebench("plot", stored(folder, records), "--out", folder).exit_code == 0
    return folder / "index.html"


@pytest.fixture(scope="module")
def started(page):
    with chromium.start(page.parent) as browser:
        yield browser


@pytest.fixture
def browser(started, page):
    chromium.visit(started, page)
    yield started
    chromium.no_complaints(started)
    requests = chromium.requests_by(started, page)
    assert {each for each in requests if not each.startswith(("data:", "blob:"))} == {page.as_uri()}


def find(browser, selector):
    return browser.find_element("css selector", selector)


def texts(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map((each) => each.textContent)"
    return browser.execute_script(script, selector)


def click(browser, target):
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", target)
    target.click()


def sort_by(browser, table, title):
    header = browser.find_element("xpath", f"//table[{table}]//th[normalize-space() = '{title}']")
    before = header.get_attribute("aria-sort")
    click(browser, header)
    chromium.wait(browser, lambda: header.get_attribute("aria-sort") != before)


def choose(browser, name, text):
    Select(find(browser, f"[name={name}]")).select_by_visible_text(text)


def names(browser):
    script = "return [...document.querySelectorAll('#grid td.name *')].map((each) => each.title)"
    return [name.removesuffix(".xml") for name in browser.execute_script(script)]


def test_filters_sorting_and_the_csv_agree(browser, page):
    assert len(names(browser)) == 15
    find(browser, "[name=search]").send_keys("BIG 1.x")
    assert names(browser) == ["1"]
    click(browser, find(browser, "[name=clear]"))
    choose(browser, "status", "timeout")
    assert names(browser) == ["2"]
    choose(browser, "under", "CT")
    assert names(browser) == []
    click(browser, find(browser, "[name=clear]"))
    choose(browser, "series", "big")
    assert names(browser) == ["0", "1", "2", ODD]

    # The unsolved instance has no ratio, and stays last in both directions.
    sort_by(browser, "@id='grid'", "speed-up")
    assert names(browser) == [ODD, "0", "1", "2"]
    sort_by(browser, "@id='grid'", "speed-up")
    assert names(browser) == ["1", "0", ODD, "2"]
    click(browser, find(browser, "[name=differ]"))
    assert names(browser) == ["1", ODD, "2"]

    click(browser, find(browser, "[name=csv]"))
    file = page.with_name("instances.csv")
    chromium.wait(browser, lambda: file.exists() and file.stat().st_size)
    rows = list(csv.DictReader(file.read_text("utf-8").splitlines()))
    assert [(row["instance"], row["CT speed-up"], row[f"'{ODD} status"]) for row in rows] == [
        ("1.xml", "8", "sat"),
        (f"'{ODD}.xml", "0.1", "sat"),
        ("2.xml", "", "timeout"),
    ]

    choose(browser, "baseline", "CT")

    assert texts(browser, "#grid td:last-child") == ["0.125×", "", "10×"]
    choose(browser, "how", "in status")
    assert names(browser) == ["2"]

    sort_by(browser, "@data-name='summary'", "solved")
    assert texts(browser, "[data-name=summary] td:first-child") == [ODD, "CT", "virtual best"]


def test_a_row_opens_to_its_records_logs_and_commands(browser):
    choose(browser, "series", "big")
    click(browser, browser.find_elements("css selector", "#grid td.name")[2])
    assert texts(browser, ".records h3") == ["CT", ODD]
    assert (texts(browser, ".records .message"), texts(browser, ".records .log")) == ([ODD], [LOG])
    assert shlex.split(texts(browser, ".records .command")[1]) == [
        *("tablebench", "solve", "big/2.xml", "-p", ODD),
        *("--restoration", "copy", "--timeout", "10", "--memory", "none"),
    ]
    click(browser, browser.find_elements("css selector", "#grid td.name")[2])
    assert texts(browser, ".records") == []

    click(browser, find(browser, "[data-name=changes] td a"))
    assert names(browser) == [ODD]
    assert shlex.split(texts(browser, ".records .command")[0])[2] == f"big/{ODD}.xml"


def test_pointing_at_a_point_names_its_instance(browser):
    assert browser.execute_script("return [...document.images].every((each) => each.naturalWidth)")
    image = find(browser, "[data-tablebench=scatter] img")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", image)
    # The unsolved run is the highest point. Where it is drawn is read from the pixels.
    across, down = browser.execute_script(
        """const image = arguments[0], {width, height} = image;
        const canvas = new OffscreenCanvas(width, height).getContext("2d");
        canvas.drawImage(image, 0, 0, width, height);
        const {data} = canvas.getImageData(0, 0, width, height);
        let pixel = 0;
        while (pixel < width * height) {
          const colour = data.subarray(4 * pixel, 4 * pixel + 3);
          if (Math.max(...colour) - Math.min(...colour) > 15) break;
          pixel++;
        }
        return [pixel % width - width / 2, pixel / width - height / 2];""",
        image,
    )
    pointer = ActionChains(browser, duration=0)
    pointer.move_to_element_with_offset(image, int(across), int(down)).perform()
    assert texts(browser, "#tip > *") == ["2.xml", "in big", "CT: 9 s", f"{ODD}: timeout"]
    pointer.click().perform()
    assert names(browser) == ["2"] and texts(browser, ".records .log") == [LOG]


def test_a_laptops_screen_has_the_answer_a_legend_and_the_users_columns(started, tmp_path):
    times = {"ct-delta": [1, 2, 3], "str2": [4, 9, 11], "mdd4r": [3, 5, 8]}
    records = campaign(times, series="crosswords-words-puzzle")
    own = {"source": "mine.py", "propagator_label": "Mine(k=2)"}
    records += campaign({"mine.py": [0.5, 1.1, 1.4]}, series="crosswords-words-puzzle", **own)
    for each in records:
        each["instance"] = each["instance"].replace(".xml", "-Crossword-m1c-ogd2008-vg-14-15.xml")
    assert tablebench("plot", stored(tmp_path, records), "--out", tmp_path).exit_code == 0
    chromium.visit(started, tmp_path / "index.html")
    assert texts(started, "#answer h2") == ["Mine(k=2) is fastest."]
    assert "over the next best, CT(Δ), is 1.98×, with a 95 %" in texts(started, "#answer p")[0]
    assert texts(started, "#answer td:last-child") == ["faster"] * 3
    assert texts(started, "#grid .group") == ["CT(Δ)", "STR2", "MDD4R", "Mine(k=2)"]
    width, height = started.execute_script("return [innerWidth, innerHeight]")
    for selector in ("#answer", "#opening img"):
        box = find(started, selector).rect
        assert box["y"] + box["height"] <= height <= 768
    for selector in ("#grid", "[data-name=series]"):
        box = find(started, selector).rect
        assert box["x"] + box["width"] <= width <= 1366
