"""The teacher's folder, the checks on a source, and `release`."""

import shutil
import subprocess
import sys

import pytest
from nbformat import v4

from tests.homework.classroom import FUNCTION, Classroom, cell, homework, tiny_cells


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path / "teacher", {"007": "Ana", "008": "Bia\nimport os"})


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_init_and_release_can_be_repeated_and_change_nothing(room):
    (room.root / "sources" / "1_networks.ipynb").write_text("my edit")
    before = contents(room.root)
    homework("init", room.root)
    room.run("release", "tiny")
    assert contents(room.root) == before


@pytest.mark.parametrize("name", ["7", "7_evidence"])
def test_an_older_folder_is_told_how_to_get_a_newer_assignment(room, name):
    (room.root / "sources" / "7_evidence.ipynb").unlink()
    before = contents(room.root)
    with pytest.raises(SystemExit, match=r"7_evidence comes with episim.*episim homework init"):
        room.run("release", name)
    homework("init", room.root)
    room.run("release", name)
    assert (room.root / "released" / "7_evidence" / "7_evidence_007.ipynb").is_file()
    assert before.items() <= contents(room.root).items()


def test_parameters_depend_on_the_id_and_the_secret_alone(room, tmp_path):
    other = Classroom(tmp_path / "other", {"009": "Late", "007": "Ana"})
    assert len({room.n("007"), room.n("008"), other.n("007")}) == 3
    shutil.copy(room.root / "secret.txt", other.root)
    (other.root / "records" / "tiny.json").unlink()
    other.run("release", "tiny", "--overwrite")
    assert other.released("007") == room.released("007")
    wanted = f"# For Bia import os (008)\nn = {room.n('008')}  # nodes"
    assert room.released("008").cells[0].source == wanted


def test_a_release_holds_no_solution_hidden_test_guide_or_output(room):
    cells = tiny_cells()
    cells[3].outputs = [v4.new_output("stream", text="classified")]
    cells[8].attachments = {"guide.png": {"image/png": "classified"}}
    cells[2].source += " Explain."
    room.write_source(cells)
    with pytest.raises(SystemExit, match="--overwrite"):
        room.run("release", "tiny")
    room.run("release", "tiny", "--overwrite")
    text = str(room.released("007"))
    assert "Explain." in text and "A triangle has three links." in text
    assert not any(word in text for word in ("classified", "(k - 1)", "links(n)", "randint"))


@pytest.mark.parametrize(
    ("place", "replacement", "message"),
    [
        (3, v4.new_code_cell(FUNCTION), "non-solution cell"),
        (3, cell(FUNCTION.replace("END", "EDN"), "f", solution=True), "no end solution"),
        (4, cell("### BEGIN HIDEN TESTS\n1\n### END HIDDEN TESTS", "t", points=1), "misspelt"),
        (4, cell("### begin hidden tests\n1\n### end hidden tests", "t", points=1), "misspelt"),
        (4, cell("%time 1", "t", points=1), "Cell 5: invalid syntax"),
        (4, cell("pass", "function", points=1), "Two cells have the id 'function'"),
        (4, cell("pass", "t", points=-1), "points must be"),
        (4, cell("### AUTOTEST links(3)", "t", points=1), "t in tiny uses ### AUTOTEST"),
        (4, cell("assert callable(links)", "t", points=1), "untouched notebook passes t"),
        (1, cell("1 / 0", "given"), "given cell of tiny stops with ZeroDivisionError"),
        (0, cell("n = range(3)", "parameters"), "must be a plain number"),
        (0, cell("n = 1 / 0", "parameters"), "ZeroDivisionError"),
        (0, cell("n = 5", "parameters"), "other parameters than were released"),
    ],
)
def test_a_faulty_source_is_refused(room, place, replacement, message):
    cells = tiny_cells()
    cells[place] = replacement
    room.write_source(cells)
    before = contents(room.root)
    with pytest.raises(SystemExit, match=message):
        room.run("release", "tiny", "--overwrite")
    assert contents(room.root) == before


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("homework.toml", "format = 2", "reads format 1"),
        ("homework.toml", "format = 1\nmemory = 5", "memory_mb"),
        ("homework.toml", "format = 1\ncell_seconds = 'long'", "cell_seconds"),
        ("homework.toml", "cell_seconds = 5", "must have the line: format = 1"),
        ("secret.txt", "", "Restore it"),
        ("roster.tsv", "id", "roster.csv and roster.tsv"),
        ("roster.csv", "id,name\n7,Ana", "released to the id '007'"),
    ],
)
def test_a_faulty_folder_is_refused(room, file, text, message):
    (room.root / file).write_text(text)
    with pytest.raises(SystemExit, match=message):
        room.run("release", "tiny")


@pytest.mark.filterwarnings("default::UserWarning")
def test_a_doubtful_encoding_gets_advice_that_a_teacher_can_follow(room, capsys):
    (room.root / "roster.csv").write_bytes("id,name\n009,Борис".encode("cp1251"))
    room.run("release", "tiny")
    assert "If that is garbled, save it as UTF-8.\n" in capsys.readouterr().out


def test_grade_refuses_the_wrong_place_or_assignment(room):
    for words, message in [
        (("tiny", room.root), "your own homework files"),
        (("tiny", room.inbox), "no folder or file"),
        (("tinny", room.inbox), "tiny"),
        (("1", room.inbox), "1_networks has not been released"),
    ]:
        with pytest.raises(SystemExit, match=message):
            room.run("grade", *words)


def test_without_the_extra_the_command_says_how_to_get_it(tmp_path):
    script = (
        "import sys; sys.modules['nbgrader'] = None\n"
        "from episim.course.cli import main; main(['homework', 'init', 'x'])"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 1 and b'-m pip install ".[teach]"' in done.stderr
    assert b"Traceback" not in done.stderr and not list(tmp_path.iterdir())


def test_the_advice_suits_an_environment_without_pip(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "nbgrader", None)
    monkeypatch.setitem(sys.modules, "pip", None)
    with pytest.raises(SystemExit, match="run:\n +uv sync --extra teach$"):
        homework("init", tmp_path)
