"""What the teacher reads and types: the pages, marks by hand, lateness and totals."""

import openpyxl
import pytest
from nbformat import v4

from episim.course.homework.folder import Folder
from episim.course.homework.rendering import markdown
from episim.course.homework.source import read_source
from tests.homework.classroom import download, hand_in
from tests.homework.test_platforms import classroom, shared
from tests.homework.trial import SOURCES


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("001.py", "print('pairs')"),
        ("001.html", "<html><head>x</head><p>print(&#39;pairs&#39;)</p></html>"),
        ("001.ipynb", v4.new_notebook(cells=[v4.new_code_cell("print('pairs')")])),
    ],
)
def test_any_file_can_be_read_and_marked_by_hand(pair, tmp_path, name, text):
    pair.run("grade", "tiny", download(tmp_path / "a.zip", {name: text}))
    assert pair.grades()["001"]["status"] == "unreadable"
    assert "print(&#39;pairs&#39;)" in (pair.out / "marking.html").read_text(encoding="utf-8")
    pair.mark("001", "total", mark=7, comment="Send the notebook next time.")
    for question, mark in [("test_function", 2), ("1. Links (2 of 2)", 1)]:  # handed in on paper
        pair.mark("002", question, mark=mark)
    pair.run("grade", "tiny")
    assert [(x["status"], x["total"]) for x in pair.grades().values()] == [
        ("graded", 7),
        ("to mark", None),
    ]
    assert "7 out of 9" in pair.feedback("001") and "next time" in pair.feedback("001")
    pair.mark("002", "2", mark=4)
    pair.run("grade", "tiny")
    assert pair.grades()["002"]["total"] == 7
    assert pair.regrade()["001"]["total"] is None and "since changed" in pair.to_do()


def test_a_percentage_is_not_a_mark_of_one(pair):
    pair.regrade()
    pair.mark("001", "why", mark=1)
    book = openpyxl.load_workbook(pair.out / "marks.xlsx")
    book.active["E2"].number_format = "0%"  # what Excel makes of 100%
    book.save(pair.out / "marks.xlsx")
    assert pair.regrade()["001"]["total"] is None and "'100%'" in pair.to_do()


def test_an_adjustment_needs_a_reason_which_the_student_sees(pair):
    pair.regrade()
    pair.mark("001", "why", mark=4)
    pair.mark("001", "adjustment", mark=-1.5)
    assert pair.regrade()["001"]["total"] is None and "no reason" in pair.to_do()
    pair.mark("001", "adjustment", comment="Two days late.")
    row = pair.regrade()["001"]
    assert (row["total"], row["adjustment"], row["automatic"]) == (7.5, -1.5, 5)
    assert "-1.5</td><td>Two days late." in pair.feedback("001")


@pytest.mark.parametrize(
    ("name", "late"),
    [
        ("one_LATE_7_8_a.ipynb", "yes"),
        ("HW_001_attempt_2026-03-09-23-59-30_a.ipynb", None),
        ("HW_001_attempt_2026-03-10-00-00-01_a.ipynb", "yes: handed in 2026-03-10 00:00"),
        ("001.ipynb", "perhaps: the file is dated 2026-03-10 08:00"),
    ],
)
def test_who_was_late(pair, tmp_path, name, late):
    batch = download(tmp_path / "a.zip", {name: pair.answered("001")})
    pair.run("grade", "tiny", batch, "--due", "2026-03-09")
    pair.run("grade", "tiny")  # the date is kept
    assert pair.grades()["001"]["late"] == late and ("Late?" in pair.to_do()) == bool(late)


@pytest.mark.parametrize(
    ("words", "message"),
    [(["--due", "9/3/2026"], "looks like 2026"), (["--workers", 0], "--workers"), ([], "No work")],
)
def test_bad_options(pair, words, message):
    with pytest.raises(SystemExit, match=message):
        pair.run("grade", "tiny", *words)


def test_a_semesters_totals(pair, tmp_path):
    source = pair.root / "sources" / "tiny.ipynb"
    source.with_name("again.ipynb").write_bytes(source.read_bytes())
    pair.run("release", "again")
    notebook = pair.answered("002")
    del notebook["metadata"]["episim"]
    pair.run("grade", "again", download(tmp_path / "a.zip", {"002.ipynb": notebook}))
    pair.regrade()
    pair.mark("001", "why", mark=3)
    pair.run("totals")
    assert list(openpyxl.load_workbook(pair.root / "grades" / "totals.xlsx").active.values) == [
        ("id", "name", "total", "out of", "again", "tiny", "notes"),
        ("001", "One", 8, 18, None, 8, "again: missing."),
        ("002", "Two", None, 18, 5, None, "tiny: to mark."),
    ]


def test_an_answer_stands_beside_the_numbers_that_the_student_saw(pair):
    notebook = pair.answered("001", why="I found $R_0 = 2.71$.")
    notebook.cells[5].outputs = [
        v4.new_output("stream", text="R0 is 2.71"),
        v4.new_output("display_data", {"image/png": 'AAAA"><b>'}),
    ]
    hand_in(pair.inbox / "001.ipynb", notebook)
    pair.regrade()
    page = (pair.out / "marking.html").read_text(encoding="utf-8")
    beside = page.split('class="beside"')[1]
    for shown in ("<msub><mi>R</mi>", "R0 is 2.71", f"n = {pair.n('001')}", "base64,AAAA&#34;"):
        assert shown in beside
    assert str(pair.n("002")) not in beside


@pytest.mark.parametrize(
    "text",
    [
        "<script>1</script>",
        r"$\text{<script>1</script>}$",
        r"$\text{&#x3C;script&#x3E;}$",
        r"$\href{javascript:1}{x} \style{position:fixed}{y}$",
        r"$\newcommand{\a}{\a\a}\a <script>$",
        "$<script>^$",
        "[x](javascript:1) ![x](picture.png)",
    ],
)
def test_a_students_html_stays_text(text):
    assert not any(x in markdown(text) for x in ("<script", '"javascript', "style=", "<img"))


def test_questions_are_named_as_the_student_saw_them():
    titles = [x.title for x in read_source(SOURCES / "1_networks.ipynb").questions]
    assert [title.split()[0] for title in titles] == (
        ["1(a)", "1(b)", "2.", "3(a)", "3(b)", "4(a)", "4(b)", "5(a)", "5(b)"]
    )
    assert titles[2] == "2. A fair comparison"


def test_a_merged_cell_that_must_be_written_is_named(pair):
    pair.regrade()
    book = openpyxl.load_workbook(pair.out / "marks.xlsx")
    book.active.merge_cells("F2:G2")
    book.save(pair.out / "marks.xlsx")
    with pytest.raises(SystemExit, match="Unmerge cell G2 of the sheet 'marks'"):
        pair.regrade()


def test_results_come_before_the_parameters_which_are_shown_once(tmp_path, runs):
    room = classroom(tmp_path, b"id,name\n001,One")
    notebook = shared(room, "001", why="I found 2.71.")
    drawn = Folder(room.root).record("tiny", [])["001"]
    notebook.cells[1].outputs = [v4.new_output("stream", text=f"{drawn}\n")]
    notebook.cells[5].outputs = [v4.new_output("stream", text="R0 is 2.71")]
    room.run("grade", "tiny", download(tmp_path / "a.zip", {"001.ipynb": notebook}))
    page = (room.out / "marking.html").read_text(encoding="utf-8")
    before, after = page.split('class="results"')[1].split("<h2>")[0].split("R0 is 2.71")
    assert [part.count(f"n = {room.n('001')}") for part in (before, after)] == [0, 1]
