"""Measure a report's size, and how long Chromium takes to open some of its views.

    python scripts/benchmark_report.py RESULTS OUT [--genomes N]

The page of RESULTS is written anew into the folder OUT. With --genomes, it is instead that of a
synthetic pangenome of so many strains, which takes only its run.json from RESULTS.
"""

import argparse
import shutil
import time
from pathlib import Path

from playwright.sync_api import CDPSession, sync_playwright
from synthetic_study import Pangenome

from orthomend.store.migration import open_study
from orthomend.store.study import Study
from orthomend.views.report.page import page

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


def write(study: Study, out: Path) -> None:
    # Other outputs need these too, so they are no cost of the report.
    print(f"{len(study.leaves):,} genes in {study.trees.count:,} families")
    out.mkdir(parents=True, exist_ok=True)
    start = time.process_time()
    with (out / "report.html").open("wb") as file:
        file.writelines(page(study, out))
    beside = sum(path.stat().st_size for path in out.glob("*/*.js"))
    print(f"written in {time.process_time() - start:.1f} CPU s")
    print(f"{(out / 'report.html').stat().st_size / 1e6:.1f} MB, and {beside / 1e6:.1f} beside it")


def open_views(study: Study, out: Path) -> None:
    """Each view is opened in a new tab, so that it finds nothing unpacked."""
    gene = study.gene_tree(0).genes()[0]
    addresses = ["/", study.genes.ids[gene].as_py(), "F000001", "H000001?event=1", "/groups"]
    addresses += [f"/branches?branch={study.branch_names[-1]}", "/search?q=subunit"]
    addresses += ["/dotplot"] * bool(study.order)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        session = browser.new_browser_cdp_session()
        for address in addresses:
            tab = browser.new_page()
            before = cpu_seconds(session)
            start = time.perf_counter()
            tab.goto(f"{(out / 'report.html').absolute().as_uri()}#{address}")
            tab.wait_for_function("document.querySelector('main').ariaBusy === 'false'")
            seconds = time.perf_counter() - start
            cpu = sum(now - before.get(own, 0) for own, now in cpu_seconds(session).items())
            print(f"{seconds:4.1f} s, {cpu:4.1f} CPU s  #{address}: {tab.title()}")
            tab.close()


def cpu_seconds(session: CDPSession) -> dict[int, float]:
    processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
    return {process["id"]: process["cpuTime"] for process in processes}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--genomes", type=int)
    arguments = parser.parse_args()
    chosen = open_study(arguments.results)
    if arguments.genomes:
        chosen = Pangenome(chosen, arguments.genomes)
    write(chosen, arguments.out)
    open_views(chosen, arguments.out)
