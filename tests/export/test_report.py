"""What readers do with the report, in Chromium and in Firefox."""

import re
import shutil
import subprocess
from itertools import pairwise
from urllib.parse import quote

import browsers
import pytest
from helpers import run_record, steps, study, table
from lxml import etree
from made_reports import COPIES, LOCI, ODD_IDS, SPECIES, made_report

# Whether the first of some elements is wholly inside its scrolling box, with nothing on top of it.
IN_SIGHT = """(selector) => {
    const own = document.querySelector(selector);
    const scroller = own.closest(".scroll");
    scroller.scrollIntoView({ block: "end" });
    const [inner, outer] = [own, scroller].map((element) => element.getBoundingClientRect());
    const top = document.elementFromPoint(inner.left + 5, inner.bottom - 5);
    const isWithin = inner.left >= outer.left - 1 && inner.top >= outer.top - 1;
    return isWithin && inner.bottom <= outer.bottom && top.closest("svg") === own.closest("svg");
}"""
# The texts of a drawing that stick out of it, and how many there are in all.
CLIPPED = """(selector) => {
    const texts = [...document.querySelectorAll(`${selector} text`)];
    const outside = texts.filter((text) => {
        const [inner, outer] = [text, text.closest("svg")].map((e) => e.getBoundingClientRect());
        const margins = [inner.left - outer.left, inner.top - outer.top, outer.right - inner.right,
            outer.bottom - inner.bottom, innerWidth - inner.right];
        return Math.min(...margins) < 0;
    });
    return [outside.map((text) => text.textContent), texts.length];
}"""
LEFTS = "(own) => [...document.querySelectorAll(own)].map((e) => e.getBoundingClientRect().x)"
FIGURES = {
    "#/": ["quality", "sizes"],
    "#/groups": ["sets", "curves", "pairs"],
    "#/branches": ["gains"],
    "#/dotplot": ["dotplot"],
    "#a_2": ["tree", "neighbours"],
    "#b_2": ["tree"],
    "#H000001?gene=a_big3": ["history"],
}


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def tab(request, tmp_path_factory):
    with getattr(browsers, request.param)(tmp_path_factory.mktemp("browser")) as opened:
        yield opened


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return made_report(tmp_path_factory.mktemp("made"))


def texts_in(path):
    return ["".join(text.itertext()) for text in etree.parse(path).iter("{*}text")]


def test_every_view_has_an_address_and_back_returns_to_it(tab, made):
    def view():
        return tab.address(), tab.text("h1"), tab.texts("h2"), tab.texts(".contig title")

    tab.open(made).search("a_7")
    views = [view()]
    assert views[0][:2] == ("#a_7", "a_7")
    history = next(
        row["homolog_group"] for row in table(made / "genes.tsv") if row["gene"] == "a_7"
    )
    for act in (
        lambda: tab.click("#gene a", history),
        lambda: tab.click("nav a", "Dot plots"),
        lambda: tab.choose("#down", "<b>E"),
        lambda: tab.click("button", "Zoom in"),
    ):
        act()
        assert view() not in views
        views.append(view())
    tab.reload()
    tab.settle()
    assert view() == views[-1]
    for earlier in views[-2::-1]:
        tab.step(-1)
        assert view() == earlier
    tab.step(1)
    assert view() == views[1]


@pytest.mark.parametrize(
    ("query", "heading"),
    [
        ("DNA gyrase subunit A", "Orthogroup OG\\d+ gyrA, DNA gyrase subunit A"),
        ("50s ribosomal protein l2", "Orthogroup OG\\d+ rplB, 50S ribosomal protein L2"),
        ("RPMB", "Orthogroup OG\\d+ rpmB, .*"),
        ("only", "b_extra only"),
        ("ctag_0001", "c_1 gyrI"),
        ("A_1", "a_1 gyrI"),
        ("og0000000", "Orthogroup OG0000000"),
        ("shared", "2 matches for .*"),
        ("<b>E:gyrA", "e_2 gyrA"),
    ],
)
def test_enter_opens_the_exact_match(tab, made, query, heading):
    if query.startswith("DNA") or not tab.address():
        tab.open(made)
    assert re.fullmatch(heading, tab.search(query).text("h1"))


def test_all_matches_can_be_reached_and_a_failed_search_shows_nothing_else(tab, made):
    tab.open(made, "#a_1").search("_big", enter=False)
    found = tab.texts("#matches td a")
    for _ in range(2):
        found += tab.click("button", "Next").texts("#matches td a")
    assert len(found) == 4 * COPIES + 1
    assert set(found) == {r["gene"] for r in table(made / "genes.tsv") if "_big" in r["gene"]}
    assert tab.click("#matches td a", found[-1]).text("h1") == found[-1]
    assert tab.search("nothing").text("h1") == "No match for “nothing”"
    assert not tab.texts("main svg, main table")


def test_odd_and_shared_ids_stay_text_and_have_links(tab, made):
    tab.open(made)
    for gene in ODD_IDS:
        tab.visit(f"#/search?q={quote(gene)}").click("#matches tr:last-child a")
        tab.reload()
        assert tab.settle().text("#gene h1") == gene
    tab.visit("#shared").click("#matches tr:last-child a")
    assert tab.address() in [f"#{SPECIES[own]}:shared" for own in "ab"]
    assert "not pair it" in tab.text("#orthologs")
    tab.visit("#e_5")
    assert "<img src=x>" in tab.text("#gene") and "<b>E" in tab.text("#gene")
    assert tab.run("() => window.run ?? null") is None and not tab.texts("img, main b")
    saved = table(tab.download("#orthologs button", "Download as TSV"))
    written = {r["description"] for r in table(made / "genes.tsv") if r["gene"] == "a_5"}
    assert {row["description"] for row in saved} == written


@pytest.mark.parametrize("width", [1200, 500])
def test_a_large_family_opens_at_its_gene_and_keeps_its_names_in_sight(tab, made, width):
    tab.open(made, "#c_big17", width)
    assert len(tab.texts("#tree .tip")) < 2 * COPIES and tab.run(IN_SIGHT, "#tree .chosen")
    assert tab.click("#tree a .tip tspan", "a_big17").text("h1") == "a_big17"

    tab.click("button", "Show the matrix").click("button", "Unfold all").reload()
    assert len(tab.settle().texts("#tree .side .tip")) == 4 * COPIES + 1
    for _ in range(2):
        assert tab.run(IN_SIGHT, ".side .chosen") and tab.run(IN_SIGHT, ".top .column")
        tab.run("() => document.querySelector('#tree .scroll').scrollBy(40, 40)")
    tab.run("() => document.querySelector('#tree [role=button]').focus()")
    tab.keys("\n")
    assert tab.settle().texts("#tree .side .tip") == [f"{4 * COPIES + 1} genes of 5 species"]


def test_a_branch_lists_its_events_and_each_opens_its_history(tab, made):
    events = table(made / "events.tsv")
    branch = next(row["branch"] for row in events if row["event"] == "duplication")
    tab.open(made, "#/branches")
    for end in (0.02, 0.98):
        tab.click(f"[data-branch={branch}] .target", at=(end, 0.5))
        assert tab.address() == f"#/branches?branch={branch}"
        tab.step(-1)
    tab.run("(name) => document.querySelector(`[data-branch=${name}]`).focus()", branch)
    tab.keys("\n")
    tab.settle().choose("#kind", "duplication").click("th button", "Genes").click(
        "th button", "Genes"
    )
    saved = table(tab.download("#events button", "Download as TSV"))
    expected = [row for row in events if (row["branch"], row["event"]) == (branch, "duplication")]
    assert sorted([row[key] for key in expected[0]] for row in saved) == sorted(
        list(row.values()) for row in expected
    )
    order = [list(map(int, re.findall(r"\d+", row["genes"]))) for row in saved]
    assert order == sorted(order, reverse=True) and len(order) == COPIES - 1
    for row in ("first", "last"):
        tab.click(f"#events tr:{row}-child td a")
        assert tab.run(IN_SIGHT, "#history .chosen") and "folded clade" in tab.text(
            "#history .legend"
        )
        tab.step(-1)


def test_neighbours_and_dot_plot(tab, made):
    tab.open(made, "#b_56")
    arrows = tab.texts("#neighbours a:has(path)")
    numbers = {text.split()[0]: text.partition("enzyme ")[2][2:] for text in arrows}
    assert len(numbers) == 15 + 10 + 2
    assert [numbers[gene] for gene in ("a_57", "b_57", "e_57", "b_extra")] == [*"888", ""]
    assert tab.click("#neighbours a[href='#a_58'] path").text("h1") == "a_58"

    def dots(kind):
        path = tab.run("(kind) => document.querySelector(`path.${kind}`).getAttribute('d')", kind)
        return sorted(tuple(map(float, own.split("h")[0].split())) for own in path.split("M")[1:])

    tab.visit(f"#/dotplot?across={SPECIES['a']}&down={SPECIES['b']}")
    assert tab.texts(".contig text") == [*(f"NC_0000{n}.1" for n in range(24)), "chr"]
    assert min(b - a for a, b in pairwise(tab.run(LEFTS, ".contig text")[:24])) > 11
    for down, kind in ((SPECIES["b"], "same"), ("<b>E", "opposite")):
        tab.choose("#down", down)
        assert len(dots(kind)) == LOCI and dots(kind) == sorted(dots(kind), key=lambda dot: dot[1])
    assert len(tab.click(".contig text", "NC_000012.1") and dots("opposite")) == 10
    tab.click("button", "Whole genomes")
    tab.drag(*(tab.run(browsers.PLACE, [".plot", None, at, at]) for at in (0.3, 0.6)))
    assert len(tab.settle() and dots("opposite")) == 0.3 * LOCI
    assert re.fullmatch(r"a_58", tab.click(".plot").text("h1"))


def test_each_figure_is_saved_whole_under_its_own_name(tab, made, tmp_path):
    tab.open(made)
    paths = []
    for address, sections in FIGURES.items():
        tab.visit(address)
        paths += [shutil.copy(tab.download(f"#{own} .tools button"), tmp_path) for own in sections]
    tab.visit("#F000001")
    for label in ("Save the tree as SVG", "Save with the matrix"):
        paths.append(shutil.copy(tab.download("#tree button", label), tmp_path))
    assert len(set(paths)) == len(paths)
    assert ["orthologs" in texts_in(path) for path in paths[-2:]] == [False, True]
    for path in paths:
        root = etree.parse(path).getroot()
        texts = texts_in(path)
        assert root.findtext("{*}title").startswith(texts[0]) and root.xpath("//*[@class='key']")
        assert "…" not in "".join(texts) and not root.xpath("//@href | //@tabindex")
        assert SPECIES["a"] in " ".join(texts) or re.search("sizes|core", path)
        tab.resize(round(float(root.get("width"))) + 50)
        tab.goto(f"file://{path}")
        assert tab.run(CLIPPED, "svg") == [[], len(texts)], path


def test_another_program_draws_a_figure_with_its_spaces(tab, made):
    if not shutil.which("rsvg-convert"):
        pytest.skip("needs rsvg-convert")
    saved = tab.open(made, "#a_2").download("#tree .tools button").read_bytes()
    cramped = re.sub(rb"(<tspan[^>]*>) ", rb"\1", saved)
    images = [subprocess.check_output("rsvg-convert", input=own) for own in (saved, cramped)]
    assert images[0].startswith(b"\x89PNG") and images[0] != images[1]


def test_nothing_is_clipped_in_print_or_on_a_phone(tab, made):
    if not isinstance(tab, browsers.Chromium):
        pytest.skip("only Chromium shows a page as it would print it, and in so narrow a window")
    tab.open(made, width=380)
    for address in (*FIGURES, "#F000001?folds=all", "#/branches?branch=N0", "#/search?q=a_1"):
        tab.resize(380)
        tab.visit(address).resize(720)
        tab.page.emulate_media(media="print")
        tab.page.wait_for_function("!document.querySelector('.on-paper:empty')")
        clipped, count = tab.settle().run(CLIPPED, ".on-paper")
        tab.page.emulate_media(media="screen")
        assert not clipped and (count or "search" in address)


def test_a_species_name_stays_text_in_a_warning(tab, tmp_path):
    inputs = study(tmp_path, {"A": ["a"], "B": ["b"], "<b>C": ["c"]}, {("a", "b"): 150})
    out = steps(tmp_path / "out", **inputs)
    warning = next(text for text in run_record(out)["warnings"] if "<b>C" in text)
    tab.open(out)
    assert warning in tab.text("main") and not tab.texts("main b")
