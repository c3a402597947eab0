"""The report in headless Chromium."""

import re
import shutil
from collections import Counter
from contextlib import contextmanager
from itertools import combinations

import pytest
from helpers import INPUT, steps, study, table
from lxml import etree
from made_orders import genomes, loci
from playwright.sync_api import sync_playwright

from orthomend.views.report import page as report

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
COLOURS = """() => {
    const canvas = document.querySelector("#family canvas"), found = {};
    for (let y = 1; y < canvas.height; y += 15) for (let x = 1; x < canvas.width; x += 15) {
        const colour = canvas.getContext("2d").getImageData(x, y, 1, 1).data.slice(0, 3).join();
        found[colour] = (found[colour] ?? 0) + 1;
    }
    return found;
}"""


@pytest.fixture(scope="module")
def browser():
    path = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not path:
        pytest.skip("needs Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextmanager
def opened(browser, out, width=1200):
    page, faults, url = (
        browser.new_page(viewport={"width": width, "height": 800}),
        [],
        (out / "report.html").as_uri(),
    )
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url != url and faults.append(request.url))
    page.goto(url)
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.close()
    assert not faults


@pytest.mark.parametrize("width", [1200, 380])
def test_search_and_click(browser, example, width):
    edit = table(example / "edits.tsv")[-1]
    edits, orthologs = (
        [r for r in table(example / f"{name}.tsv") if r["family"] == edit["family"]]
        for name in ("edits", "orthologs")
    )
    added = sum(row["action"] == "add" for row in edits)
    with opened(browser, example, width) as page:
        page.fill("#search", edit["gene_a"].lower())
        page.click("#matches button")
        assert page.inner_text("#family h3") == edit["family"]
        assert page.text_content("#family .found").startswith(edit["gene_a"])
        cells = page.evaluate(COLOURS)
        counts = [cells.get(colour, 0) / 2 for colour in ("0,114,178", "230,159,0", "180,192,202")]
        assert counts == [added, len(edits) - added, len(orthologs) - added]
        page.fill("#search", "nothing")
        assert page.inner_text("#matches") == "No match."
        assert "Fritz" in page.inner_text("#methods")


@pytest.mark.parametrize("width", [1200, 380])
def test_neighbours_and_dot_plot(browser, tmp_path, width):
    backwards = [f"-{gene}" for gene in loci(0, 100)[::-1]]
    draft = [backwards[at : at + 2] for at in range(0, 100, 2)]
    contigs = {"A": [loci(0, 100)], "B": [[*loci(0, 50), "500", *loci(50, 100)]], "<b>D": draft}
    with opened(browser, steps(tmp_path / "out", **genomes(tmp_path, contigs)), width) as page:
        page.fill("#search", "A_50")
        page.click("#matches button")
        assert page.inner_text("#neighbours h3") == "Neighbours of A_50"
        arrows = page.locator("#neighbours svg g").all_text_contents()
        numbers = {text.split()[0]: text.rpartition(")")[2] for text in arrows}
        assert len(numbers) == 15 + 15 + 2
        assert [numbers[gene] for gene in ("A_51", "B_51", "<b>D_51", "B_500")] == [*"888", ""]
        page.locator("#neighbours svg g", has_text="B_52").click()
        assert page.inner_text("#neighbours h3") == "Neighbours of B_52"
        page.select_option("#across", label="A")
        for down, kind in (("B", "same"), ("<b>D", "opposite")):
            page.select_option("#down", label=down)
            steps_of_path = page.get_attribute(f"#dotplot .{kind}", "d").split("M")[1:]
            dots = sorted(tuple(map(float, own.split("h")[0].split())) for own in steps_of_path)
            assert len(dots) == 100 and dots == sorted(dots, key=lambda dot: dot[1])
        assert not page.query_selector("b")


def test_markup_stays_text(browser, tmp_path):
    ids, species = ("</script><script>window.run=1</script>", "<!--<script>"), "<img src=x>"
    inputs = study(tmp_path, {species: [ids[0]], "B": [ids[1]], "<b>C": ["<i>"]}, {ids: 150})
    with opened(browser, steps(tmp_path / "out", **inputs)) as page:
        page.fill("#search", "<")
        assert all(text in page.inner_text("#matches") for text in (*ids, species, "<i>"))
        assert "<b>C" in page.inner_text("main > :first-child")  # Warnings come first.
        assert page.evaluate("window.run") is None and not page.query_selector("img, b")


def test_a_page_that_cannot_hold_all_says_so(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(report, "BUDGET", 8000)
    with opened(browser, steps(tmp_path, **INPUT)) as page:
        assert "orthomend tree" in page.inner_text("#partial")
        assert len(page.text_content("#family-data")) < 8000


def test_no_family_and_many_species(browser, tmp_path):
    inputs = study(tmp_path, {f"S{i}": [f"g{i}"] for i in range(30)}, {("g0", "g1"): 99})
    with opened(browser, steps(tmp_path / "out", **inputs, max_evalue=0)) as page:
        assert "no family" in page.inner_text("#sizes") and page.query_selector("#pairs canvas")


def saved(page, selector):
    """Click a figure's button, and return the text in the file."""
    with page.expect_download() as download:
        page.click(selector)
    root = etree.parse(download.value.path()).getroot()
    return [
        "".join(text.xpath("text() | *[local-name()='tspan']/text()"))
        for text in root.iter("{*}text")
    ]


def test_each_branch_leads_to_its_families_and_their_histories(browser, example):
    events, genes = table(example / "events.tsv"), table(example / "genes.tsv")
    with opened(browser, example) as page:
        for row in table(example / "branches.tsv"):
            gained = sum(int(row[key]) for key in ("origins", "duplications", "transfers_in"))
            branch = page.locator(f"[data-branch={row['branch']}]")
            numbers = branch.locator("text").all_text_contents()[:2]
            assert numbers == [f"+{gained}", f"\N{MINUS SIGN}{row['losses']}"]
        branch.press("Enter")
        assert page.locator("#branch details button").count() == gained + int(row["losses"])
        page.locator("#branch details button").last.click()
        group = page.inner_text("#history h3").split()[0]
        assert (group, "loss", row["branch"]) in [tuple(event.values())[:3] for event in events]
        for group in ("H000001", "H000002", "H000050"):
            page.fill("#search", group)
            page.click("#matches button")
            texts = saved(page, "#history .save")
            drawn = Counter(
                match[1] for text in texts if (match := re.search(r"lost in (\w+)", text))
            )
            own = [event for event in events if event["homolog_group"] == group]
            assert drawn == Counter(event["branch"] for event in own if event["event"] == "loss")
            leaves = {tuple(text.split()[:2]) for text in texts if re.match(r"S\d+_", text)}
            assert leaves == {
                (g["gene"], g["species"]) for g in genes if g["homolog_group"] == group
            }


def test_many_long_names_stay_apart_and_every_figure_can_be_saved(browser, tmp_path):
    names = [
        f"Escherichia_coli_O157_H7_strain_from_a_long_survey_{i:02}_genomic" for i in range(40)
    ]
    scores = {(f"g{a}", f"g{b}"): 190 - b + a for a, b in combinations(range(40), 2)}
    inputs = study(tmp_path, {name: [f"g{i}"] for i, name in enumerate(names)}, scores)
    with opened(browser, steps(tmp_path / "out", **inputs)) as page:
        assert len(set(page.evaluate("SHORT"))) == 40
        assert page.locator("#gains [data-branch]").count() < 79
        page.click("text=Show all 40 species")
        assert page.locator("#gains [data-branch]").count() == 79
        for figure in ("gains", "species", "pairs", "family"):
            text = " ".join(saved(page, f"section:has(#{figure}) .save"))
            assert all(name in text for name in names), figure
        for figure in ("history", "sets", "curves", "sizes"):
            assert saved(page, f"section:has(#{figure}) .save")
