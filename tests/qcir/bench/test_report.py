"""Scores, the results file and the report, from made-up records."""

import csv
from html.parser import HTMLParser

import pytest

from qcir.bench import report
from qcir.bench.instances import Instance
from qcir.bench.measure import Limits, Measurement
from qcir.bench.results import open_results
from qcir.bench.runs import Configuration, Run, outcome
from qcir.bench.scaling import Scaling
from qcir.bench.scores import Campaign, Score
from qcir.formats.errors import ParseError


def record(file, config, code, wall):
    found = Measurement("exit" if code else "timeout", code, wall, wall, 5.0, "")
    return Run(Instance(file, ""), Configuration(config, (), True), Limits(10.0)).record(
        *outcome(found), found
    )


RECORDS = [
    *(record("x/1", "a", 10, 1.0), record("x/1", "b", 10, 3.0)),
    *(record("x/2", "a", 0, 10.0), record("x/2", "b", 20, 5.0)),
    *(record("y/3", "a", 0, 10.0), record("y/3", "b", 0, 10.0)),
    *(record("y/4", "a", 10, 1.0), record("y/4", "b", 20, 1.0)),
]


def test_scores():
    campaign = Campaign(RECORDS, 10.0)
    assert list(campaign.disputed) == ["y/4"]
    assert campaign.overall() == [
        Score("a", 4, 1, 1, 0, 0, 61 / 4),
        Score("b", 4, 2, 1, 1, 1, 48 / 4),
        Score("virtual best", 4, 2, 1, 1, None, 46 / 4),
    ]
    assert [score.par2 for score in campaign.by_folder()["x"]] == [10.5, 4.0, 3.0]


def test_a_results_file_may_be_cut_anywhere(tmp_path):
    def add_missing():
        with open_results(str(path)) as results:
            for each in RECORDS[:2]:
                if each.key not in results.records:
                    results.add(each)
        return path.read_bytes()

    path = tmp_path / "results"
    whole = add_missing()
    first = whole.index(b"\n")
    for length in [0, 1, 12, 50, *range(first - 1, first + 4), len(whole) - 2, len(whole) - 1]:
        path.write_bytes(whole[:length])
        assert add_missing() == whole
    for old, new in (b'"version": 1', b'"version": 2'), (b'"wall": 1.0', b'"wall": "1"'), (b"}", b""):
        path.write_bytes(damaged := whole.replace(old, new, 1))
        with pytest.raises(ParseError, match="results:1:"):
            add_missing()
        assert path.read_bytes() == damaged


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links = [], [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("src", "href"))]

    def handle_data(self, data):
        self.text.append(data)


def test_names_stay_text(tmp_path):
    pytest.importorskip("matplotlib")
    files, configs = ['=1+1,"x"', "<img src=x>/\x1b\udcff"], ["<b>$\\x$", "_b"]
    report.write_report(
        Scaling(Campaign([record(f, c, 10, 1.0) for f in files for c in configs], 10.0)), str(tmp_path)
    )
    page = Page(tmp_path / "index.html")
    assert page.tags.count("svg") == 2 and not {"img", "b"} & set(page.tags)
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert {files[0], "<img src=x>/\\x1b\\udcff", "<b>$\\x$ (2)", "_b (2)"} <= set(page.text)
    with open(tmp_path / "runs.csv", newline="") as file:
        assert [row["file"] for row in csv.DictReader(file)][::2] == [
            "<img src=x>/\\x1b\\udcff",
            "'" + files[0],
        ]


def test_without_matplotlib_the_page_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "can_plot", lambda: False)
    report.write_report(Scaling(Campaign(RECORDS, 10.0)), str(tmp_path))
    text = "".join(Page(tmp_path / "index.html").text)
    assert "qcir[plot]" in text and text.index("Answers disagree") < text.index("All files")
