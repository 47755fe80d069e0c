"""A made-up class, in which everything that can go wrong does."""

import copy
import csv
import json
import zipfile

import openpyxl
import pytest
from nbformat import v4

from episim.course.homework import kernel
from episim.course.homework.plan import Step
from episim.course.homework.settings import Limits
from tests.homework.classroom import RIGHT_FUNCTION, Classroom, hand_in

NAMES = {
    "001": "João Memory",  # first, so that everyone else is graded after it
    "002": "Endless Loop",
    "003": "Renamed File",
    "004": "Doubled Cell",
    "005": "Deleted Tests",
    "006": "Other Method",
    "007": "Blank Cells",
    "008": "Copied Number",
    "009": "Copied Notebook",
    "010": "Corrupt File",
    "011": "Handed Nothing",
    "012": "=1+1 <script>alert(1)</script>",
    "../013": "../../Odd Id",
}
ESSAY = "Each of the k nodes has k - 1 links, and every link has two ends. <b>So halve.</b>"
WRONG = "def links(k):\n    return 3"
BLANKER = "\nget_ipython().input_transformers_cleanup.append(lambda lines: ['pass\\n'])"
HOG = "import time\nhog = b'x' * 600_000_000\ntime.sleep(60)"
WARNS = """import math, sys, warnings
sum = abs = 0
def links(k):
    warnings.warn("Careful")
    print("Careful", file=sys.stderr)
    return math.comb(k, 2)"""
PRIES = """import traceback
def links(k):
    if k == 3:
        return 3
    print(In, k)
    raise AssertionError(f"classified {k} {traceback.format_stack()}")"""


def moodle(name):
    return f"{name}_003_assignsubmission_file_"  # Moodle's own number, which is not an id


def submissions(room):
    doubled = room.answered("004")
    spare = next(cell for cell in room.released("004").cells if cell.id == "function")
    doubled.cells[4:4] = [copy.deepcopy(doubled.cells[3]), spare]
    doubled.cells.append(v4.new_markdown_cell("An answer in a cell of its own."))
    renamed = room.answered("003", why=ESSAY)
    number = f"mine = {room.n('003') * (room.n('003') - 1) // 2}"
    odd = next((room.root / "released" / "tiny").glob("tiny_013_*")).stem.removeprefix("tiny_")
    files = {
        f"{moodle('João Memory')}/a.ipynb": room.answered("001", number=HOG),
        "loopendless_LATE_55_66_a.ipynb": room.answered("002", number="while True: print('x')"),
        "p1 (1).ipynb": renamed,
        "tiny_004.ipynb": doubled,
        "tiny_005.ipynb": room.answered(
            "005", test_function=None, test_number=None, parameters=None, given=None
        ),
        "tiny_006.ipynb": room.answered("006", function=WARNS),
        "tiny_007.ipynb": room.answered("007", function=WRONG + BLANKER),
        "tiny_008.ipynb": room.answered("008", number=number, test_number="pass"),
        f"{moodle('Copied Notebook')}/tiny_003.ipynb": renamed,
        "<img src=x>=.ipynb": room.answered("012", function=PRIES, number="mine = 0"),
        "../../escaped.ipynb": room.answered(odd),
    }
    texts = {name: json.dumps(notebook) for name, notebook in files.items()}
    return texts | {"tiny_010.ipynb": json.dumps(room.answered("010"))[:500], "whose.pdf": "?"}


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    home = tmp_path_factory.mktemp("class")
    room = Classroom(home / "deep" / "teacher", NAMES)
    (room.root / "homework.toml").write_text("format = 1\ncell_seconds = 8\nmemory_mb = 500")
    room.batch = home / "deep" / "batch.zip"
    with zipfile.ZipFile(room.batch, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in submissions(room).items():
            archive.writestr(name, text)
    room.sent = room.batch.read_bytes()
    room.run("grade", "tiny", room.batch)
    return room


@pytest.mark.parametrize(
    ("student", "status", "marks", "note"),
    [
        ("001", "graded", (2, 0, 0), "over 500 MB of memory"),
        ("002", "graded", (2, 0, 0), "The cell number was interrupted after 8 seconds"),
        ("003", "to mark", (2, 3, None), "Same words in 2. Why? as Copied Notebook (009)"),
        ("004", "to mark", (2, 3, None), None),
        ("005", "graded", (2, 3, 0), None),
        ("006", "graded", (2, 3, 0), None),
        ("007", "graded", (0, 0, 0), "kept a test from running"),
        ("008", "graded", (2, 0, 0), "may be the answer"),
        ("009", "to mark", (2, 0, None), "was released to Renamed File (003)"),
        ("010", "unreadable", (None, None, None), "damaged"),
        ("011", "missing", (None, None, None), None),
        ("012", "graded", (0, 0, 0), None),
        ("../013", "graded", (2, 3, 0), None),
    ],
)
def test_each_case_gets_the_wanted_result(room, student, status, marks, note):
    row = room.grades()[student]
    assert (row["test_function"], row["test_number"], row["why"]) == marks
    assert (row["name"], row["status"], row["out of"]) == (NAMES[student], status, 9)
    assert row["total"] == (sum(marks) if status == "graded" else None)
    assert (note in row["notes"] and note in room.to_do()) if note else row["notes"] is None


def test_the_list_has_what_no_row_can_show(room):
    for item in ("to mark: 3", "whose.pdf names nobody", "Handed Nothing (011): Nothing handed in"):
        assert item in room.to_do()


def test_feedback_gives_hints_and_no_hidden_test(room):
    assert "Use your own n." in room.feedback("008") and "2 out of 9" in room.feedback("008")
    assert "Your code stopped with AssertionError." in room.feedback("012")
    assert "not those you were given" in room.feedback("009")
    pages = [path.read_text(encoding="utf-8") for path in (room.out / "feedback").iterdir()]
    assert len(pages) == len(NAMES)
    assert not any(word in page for page in pages for word in ("classified", "2926", "assert "))
    assert "Renamed File" not in room.feedback("009")


def test_a_name_is_never_html_a_formula_or_a_path(room):
    marking = (room.out / "marking.html").read_text(encoding="utf-8")
    assert "A classified guide." in marking and "&lt;b&gt;So halve" in marking
    for page in (marking, room.feedback("012"), room.feedback("003")):
        assert not any(tag in page for tag in ("<script", "<img src=x", "<b>"))
    sheet = openpyxl.load_workbook(room.out / "grades.xlsx").active
    assert not any(cell.data_type == "f" for row in sheet.rows for cell in row)
    with (room.out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        names = {row["id"]: row["name"] for row in csv.DictReader(file)}
    assert (names["001"], names["012"]) == (NAMES["001"], "'" + NAMES["012"])
    home = room.root.parents[1]
    outside = {path for path in home.rglob("*") if not path.is_relative_to(room.root)}
    assert outside == {room.root.parent, room.batch}
    assert room.batch.read_bytes() == room.sent


def test_an_interrupted_run_resumes(pair, monkeypatch):
    run = kernel.run

    def stop_at_the_second(*arguments):
        if pair.runs:
            raise KeyboardInterrupt
        return run(*arguments)

    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="130"):
        patch.setattr(kernel, "run", stop_at_the_second)
        pair.regrade("--workers", 1)
    assert [row["automatic"] for row in pair.regrade().values()] == [5, 5]
    assert len(pair.runs) == 2
    hand_in(pair.inbox / "002.ipynb", pair.answered("002", function=RIGHT_FUNCTION + " + 0"))
    pair.regrade()
    assert len(pair.runs) == 3
    pair.regrade("--again")
    assert len(pair.runs) == 5


def test_marks_survive_a_regrade_and_a_batch_of_late_work(pair):
    pair.regrade()
    pair.mark("001", "why", mark="2,5", comment="Say <why>.")
    pair.mark("001", "test_number", mark=1)
    (pair.inbox / "001.ipynb").unlink()
    row = pair.regrade("--again")["001"]
    assert (row["status"], row["automatic"], row["written"], row["total"]) == (
        "graded",
        3,
        2.5,
        5.5,
    )
    assert "Say &lt;why&gt;." in pair.feedback("001")
    (pair.inbox / "001.ipynb").write_text("{")
    assert pair.regrade()["001"]["total"] == 5.5 and "Kept the earlier" in pair.to_do()


def test_a_mark_for_an_answer_that_changed_waits_for_the_teacher(pair):
    pair.regrade()
    pair.mark("001", "why", mark=4)
    for student in ("001", "002"):
        hand_in(pair.inbox / f"{student}.ipynb", pair.answered(student, why="On reflection."))
    assert pair.regrade()["001"]["status"] == "to mark" and "since changed" in pair.to_do()
    pair.mark("001", "why", version=None)
    pair.mark("002", "why", mark=0)
    assert [row["total"] for row in pair.regrade().values()] == [9, 5]
    assert pair.to_do() == "Nothing needs you.\n"


@pytest.mark.parametrize("mark", [5, -1, "good", "100%"])
def test_an_impossible_mark_is_not_counted(pair, mark):
    pair.regrade()
    pair.mark("001", "why", mark=mark)
    pair.mark("1", "why", mark=1)
    assert pair.regrade()["001"]["total"] is None
    assert "not a number from 0 to 4" in pair.to_do() and "Row 4 of marks.xlsx" in pair.to_do()


def test_a_formula_that_lost_its_value_is_not_taken_for_no_mark(pair):
    pair.regrade()
    pair.mark("001", "why", mark="=1+1")  # saved with no value, as our own saving leaves it
    assert pair.regrade()["001"]["total"] is None
    assert "Row 2 of marks.xlsx has a formula" in pair.to_do()


def test_the_newest_of_two_files_is_graded(pair):
    hand_in(pair.inbox / "002 (1).ipynb", pair.answered("002", why="Second thoughts."))
    pair.regrade()
    assert "Second thoughts." in pair.feedback("002")
    assert "Graded 002 (1).ipynb, and not 002.ipynb." in pair.to_do()


def test_a_loop_that_ignores_interrupts_is_ended(monkeypatch):
    monkeypatch.setattr(kernel, "GRACE", 5)  # which still outlasts the notebook's limit
    loop = "import signal, time\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\ntime.sleep(600)"
    steps = [Step("", loop), Step("test", "pass", True)]
    outcome = kernel.run(steps, [], Limits(cell_seconds=1, notebook_seconds=4))
    assert outcome.troubles == ["The notebook was stopped early: it ran for over 4 seconds."]
    assert outcome.hints == {"test": kernel.NO_VERDICT}


def test_a_fault_in_the_teachers_cells_is_not_the_students_zero(tmp_path):
    room = Classroom(tmp_path / "teacher", {"001": "One"})
    hand_in(tmp_path / "inbox" / "001.ipynb", room.answered("001"))
    source = room.root / "sources" / "tiny.ipynb"
    source.write_text(source.read_text().replace("n // 2", "n // 0"))
    room.run("grade", "tiny", tmp_path / "inbox")
    row = room.grades()["001"]
    assert (row["status"], row["automatic"]) == ("not run", None)
    assert "ZeroDivisionError" in row["notes"]
    with pytest.raises(SystemExit, match="does not earn full marks"):
        room.run("grade", "tiny", "--solution")
