"""Work and grades go to the right student and column, or the teacher is asked."""

import json
import warnings

import pytest
from nbformat import v4

from episim.course.homework import parameters
from episim.course.homework.folder import Folder
from episim.course.homework.gradebook import read_gradebook
from episim.course.homework.shared import typed_stamp
from episim.course.homework.source import read_source
from tests.homework.classroom import Classroom, download
from tests.homework.test_platforms import classroom, looked_up, shared


def worksheet(names, first=501):
    rows = [f"Participant {k},{name}," for k, name in enumerate(names, first)]
    return "\n".join(["Identifier,Full name,Grade", *rows, ""]).encode()


def exported(tmp_path, names, text):
    """Export a total of 6 for the first student, 7 for the second, and so on."""
    room = Classroom(tmp_path / "teacher", names)
    room.run("grade", "tiny", download(tmp_path / "empty.zip", {}))
    for mark, student in enumerate(names, 6):
        room.mark(student, "total", mark=mark)
    (tmp_path / "book.csv").write_text(f"id,name,mark\n{text}")
    room.run("export", "tiny", tmp_path / "book.csv", "--column", "mark")
    return [x.split(",")[2] for x in (room.out / "book_to_import.csv").read_text().split("\n")[1:]]


@pytest.mark.parametrize(
    ("text", "marks"),
    [
        ("2,Bia Silva,\n9,Ana Silva,", ["7", ""]),  # Ana has left, and a namesake has joined
        ("2,Ana Silva,\n1,Bia Silva,", ["6", "7"]),  # the platform has numbers of its own
        ("1,Ana Souza Silva,\n2,B. Silva,", ["6", "7"]),
    ],
)
def test_a_total_goes_to_its_own_row(tmp_path, text, marks):
    assert exported(tmp_path, {"1": "Ana Silva", "2": "Bia Silva"}, text) == marks


def test_names_serve_when_few_ids_do(tmp_path):
    names = {"1": "Ana", "2": "Bia", "13": "Caio"}
    assert exported(tmp_path, names, "11,Ana,\n12,Bia,\n13,Caio,") == ["6", "7", "8"]


def test_namesakes_are_told_apart_by_their_ids(tmp_path):
    names = {"1": "Ana Silva", "2": "Ana Silva"}
    assert exported(tmp_path, names, "2,Ana Silva,\n1,Ana Silva,") == ["7", "6"]


@pytest.mark.parametrize(
    ("title", "is_ours"),
    [
        *((x, True) for x in ("Homework 1", "HW01: Networks", "1_networks", "Lista 1", "Homework")),
        *((x, False) for x in ("Quiz 1: Networks", "Assignment 1: Essay", "Midterm grade")),
        *((x, False) for x in ("Homework 1.2", "Homework 11", "Reading assignment 1")),
    ],
)
def test_only_a_plain_title_is_taken_for_the_assignments(tmp_path, title, is_ours):
    path = tmp_path / "book.csv"
    path.write_text(f"Student,ID,Section,{title} (44)\nOne,1,A,\n")
    if is_ours:
        assert read_gradebook(path, "1_networks", None).column == 3
    else:
        with pytest.raises(ValueError, match="--column"):
            read_gradebook(path, "1_networks", None)


def test_the_work_of_someone_who_left_does_not_replace_a_near_namesakes(tmp_path, runs):
    names = {"001": "Ana Silva", "002": "Ana Silva Souza"}
    room = Classroom(tmp_path / "teacher", names)
    files = {
        f"{name}_5{x}_assignsubmission_file/a.ipynb": room.answered(x, why=f"I am {x}.")
        for x, name in names.items()
    }
    (room.root / "roster.csv").write_text("id,name\n001,Ana Silva\n")
    room.run("grade", "tiny", download(tmp_path / "a.zip", files))
    assert "I am 001." in room.feedback("001") and "and not Ana Silva Souza" in room.to_do()


def test_a_folder_of_the_whole_class_is_no_students(pair, tmp_path):
    files = {f"EPI 001/{x}.ipynb": pair.answered(x, why=f"I am {x}.") for x in ("001", "002")}
    pair.run("grade", "tiny", download(tmp_path / "a.zip", files))
    assert all(f"I am {x}." in pair.feedback(x) for x in ("001", "002"))


def test_a_file_that_names_nobody_is_listed_until_its_batch_is_mended(pair, tmp_path):
    pair.run("grade", "tiny", download(tmp_path / "first.zip", {"who.pdf": ""}))
    pair.regrade()
    assert "who.pdf names nobody" in pair.to_do()
    pair.run("grade", "tiny", download(tmp_path / "first.zip", {"001/who.pdf": ""}))
    assert "names nobody" not in pair.to_do()


def test_another_assignments_worksheet_does_not_redraw_the_parameters(tmp_path):
    room = classroom(tmp_path, worksheet(["Ana Silva"]))
    before = looked_up(shared(room, "Ana Silva"))
    (room.root / "roster.csv").write_bytes(worksheet(["Ana Silva", "Zoe Late"], 601))
    with pytest.raises(SystemExit, match="numbers students anew"):
        room.run("release", "tiny", "--shared")
    assert looked_up(shared(room, "Ana Silva")) == before


def test_namesakes_who_cannot_type_their_name_are_pointed_out(tmp_path, capsys):
    with warnings.catch_warnings(action="always"):
        room = classroom(tmp_path, worksheet(["Ana Silva", "Bia Luz", "Ana Silva"]))
    assert "name: Ana Silva (501), Ana Silva (503).\n" in capsys.readouterr().out
    assert looked_up(shared(room, "503")) == room.n("503")


@pytest.mark.parametrize(
    ("code", "typed"),
    [
        ('student_id = "Maeve O\'Dowd"  # Type "it"', "maeve o'dowd"),
        ("student_id='#007'", "007"),
        ('student_id = "007";', "007"),
        ('student_id = """007"""', "007"),
        ("student_id = 007  # no quotation marks", "007"),
        ('student_id = ""  # First type it', ""),
    ],
)
def test_the_id_is_read_as_it_was_typed(code, typed):
    assert typed_stamp(code) == f"id:{typed}"


def test_a_shared_notebook_with_no_cell_ids_has_its_parameters_from_the_look_up_on(tmp_path):
    room = classroom(tmp_path, worksheet(["Ana Silva"]))
    notebook = shared(room, "Ana Silva", number="mine = links(size + more)", why="So.")
    notebook.cells[1].source += "\nsize = n - 1"
    notebook.cells.insert(2, v4.new_code_cell("more = n // n"))
    notebook.metadata = {}
    for node in notebook.cells:
        del node["id"]
    room.run("grade", "tiny", download(tmp_path / "a.zip", {"work.ipynb": notebook}))
    assert (room.grades()["501"]["automatic"], room.grades()["501"]["notes"]) == (5, None)


@pytest.mark.parametrize("written", ["5501.0", "5501,00"])
def test_an_id_saved_as_a_decimal_is_the_whole_number(tmp_path, runs, written):
    room = classroom(tmp_path, f"id;name\n{written};Ana Silva\n5501.5;Bia Luz".encode())
    notebook = shared(room, "5501")
    assert "username" not in notebook.cells[0].source
    assert looked_up(notebook) == looked_up(shared(room, written)) == room.n("5501")
    room.run("grade", "tiny", download(tmp_path / "a.zip", {"hw_5501.ipynb": shared(room, "")}))
    assert [room.grades()[id]["total"] for id in ("5501", "5501.5")] == [5, None]


def test_a_total_goes_to_a_row_whose_id_was_saved_as_a_decimal(tmp_path):
    names = {"5501": "Ana Silva", "5502": "Bia Luz"}
    assert exported(tmp_path, names, "5501.0,Ana Silva,\n5502,Bia Luz,") == ["6", "7"]


def test_work_released_to_a_decimal_id_keeps_its_parameters(tmp_path):
    room = classroom(tmp_path, b"id,name\n5501.0,Ana Silva")
    (room.root / "records" / "tiny.json").unlink()
    stamp = parameters.stamp(Folder(room.root).secret, "tiny", "5501.0")
    drawn = parameters.draw(read_source(room.root / "sources" / "tiny.ipynb"), stamp)
    (room.root / "records" / "tiny.json").write_text(json.dumps({"5501.0": drawn}))
    room.run("release", "tiny", "--shared", "--overwrite")
    assert looked_up(shared(room, "5501")) == room.n("5501.0")
    (room.root / "roster.csv").write_text("id,name\n5501,Ana Silva")
    with pytest.raises(SystemExit, match="released to the id '5501.0'"):
        room.run("release", "tiny", "--shared")
