"""Every study and design command gives its answer in every form."""

import csv
import re
import zipfile

import pytest
from command_line import run
from study_rigs import TEES, saved

CANDIDATES = """
limits: {max_velocity: 30 m/s}
candidates: {wider: {resize: span*, bores: [65 mm, 80 mm]}}
"""
# command -> its options, and the label of a plot's axis in US units
COMMANDS = {
    "sweep": (["--vary", "parameters.bore=40, 60 mm"], "parameters.bore [in]"),
    "tolerance": (["--samples", "20"], "CV [%]"),
    "sensitivity": (["--by", "edges.span*.diameter"], "[percentage points]"),
    "balance": (["--drills", "us"], "hole that feeds it [in]"),
    "size-pipes": (["--together", "span*"], "bore [in]"),
    "optimize": ([], "bore × length [ft2]"),
}
NAME = "<b>$1 & 2$</b>"


@pytest.mark.parametrize("command", COMMANDS)
def test_report_plot_workbook_and_csv_in_us_units(tmp_path, command):
    path = saved(tmp_path, f"name: {NAME}\n{TEES}{CANDIDATES}")
    options, label = COMMANDS[command]
    report, plot, book = (tmp_path / name for name in ("out.html", "out.svg", "out.xlsx"))
    files = ["--report", report, "--plot", plot, "--xlsx", book]
    printed = run(command, path, *options, *files, "--units", "us", "--format", "csv").stdout

    header, *rows = csv.reader(printed.removeprefix("\ufeff").splitlines())
    assert rows and all(len(row) == len(header) for row in rows)
    assert not re.search(r"\[(mm|m|Pa|m/s|Sm3/h)\b|,(mm|Pa|Sm3/h)\b", printed)
    assert label in plot.read_text(encoding="utf-8")
    page = report.read_text(encoding="utf-8")
    assert "&lt;b&gt;$1 &amp; 2$" in page and NAME not in page and "<svg" in page
    assert "xl/workbook.xml" in zipfile.ZipFile(book).namelist()
    assert "--force" in run(command, path, *options, *files, status=2).stderr
