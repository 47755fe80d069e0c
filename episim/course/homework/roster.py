"""The class list, as a teacher or a learning platform saved it."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from episim.files.errors import FileFormatError, naming
from episim.files.tables.cells import plain_cell
from episim.files.tables.table import as_table, fold, read_content

# Headings, folded. Where a roster has several, the earlier is used.
IDS = (
    *("id", "student id", "id number", "student number", "student no", "sis user id"),
    *("matricula", "numero de matricula", "numero de identificacao", "numero usp", "ra"),
    *("orgdefinedid", "org defined id", "id definido pela organizacao", "codigo do aluno"),
    *("username", "login", "email", "e mail", "email address", "endereco de e mail"),
    *("id do aluno", "id de usuario sis", "id do usuario sis", "sis login id", "id de login sis"),
    *("nome de usuario", "nome do usuario", "identificacao de usuario", "endereco de email"),
)
PARTICIPANTS = ("identifier", "identificador")  # Moodle numbers students anew for each assignment
FULL_NAMES = (
    "full name",
    "student name",
    "nome completo",
    "nome do aluno",
    "student",
    "aluno",
    "estudante",
)
FIRST_NAMES = ("name", "first name", "given name", "nome", "nombre", "firstname", "primeiro nome")
LAST_NAMES = (
    "last name",
    "surname",
    "family name",
    "sobrenome",
    "apellidos",
    "lastname",
    "apelido",
)
_POINTS_POSSIBLE = ("points possible", "pontos possiveis")
_TEST_STUDENTS = ("test student", "aluno de teste", "testar aluno", "aluno teste", "teste aluno")


@dataclass(frozen=True)
class Student:
    """A row of the roster. `others` holds the rest of their ids, as the file writes them."""

    id: str
    name: str
    others: tuple[str, ...] = field(default=(), compare=False)
    participant: str = field(default="", compare=False)  # their number in a Moodle worksheet

    @property
    def keys(self) -> set[str]:
        """Every id that they are known by, in a form for comparing."""
        return {id_key(x) for text in (self.id, *self.others) for x in (text, whole(text))}

    @property
    def slug(self) -> str:
        """The id, in a form that is safe in a file name and still unique.

        >>> Student("007", "Ana").slug, Student("../x", "Bia").slug[:2]
        ('007', 'x_')
        """
        if re.fullmatch(r"[A-Za-z0-9-]{1,40}", self.id):
            return self.id
        readable = "-".join(re.findall(r"[a-z0-9]+", fold(self.id)))[:30]
        return f"{readable}_{hashlib.sha256(self.id.encode()).hexdigest()[:8]}"

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


@dataclass(frozen=True)
class Row:
    """A student, and their line of the file."""

    line: int
    student: Student
    cells: tuple[str, ...]
    headings: tuple[str, ...]  # folded

    def cell(self, column: int) -> str:
        """Return a cell, which is empty if the row stops short."""
        return self.cells[column] if column < len(self.cells) else ""

    def under(self, *headings: str) -> str:
        """Return the cell under the first of these headings that the file has."""
        return next((self.cell(self.headings.index(x)) for x in headings if x in self.headings), "")


@dataclass(frozen=True)
class ClassList:
    """A roster, or a platform's export of its grades."""

    headings: list[str]
    rows: list[Row]
    separator: str | None  # None for a workbook
    is_canvas: bool
    points_possible: list[str]  # Canvas's row of maxima

    identifying = (*IDS, *PARTICIPANTS, *FULL_NAMES, *FIRST_NAMES, *LAST_NAMES)


def id_key(text: str) -> str:
    """Return an id without what varies between its spellings, such as Brightspace's #."""
    return " ".join(text.split()).lstrip("#").casefold()


def whole(text: str) -> str:
    """Return an id without the decimals that a spreadsheet gave it.

    >>> whole("5501.0"), whole("5501,00"), whole("5.000")
    ('5501', '5501', '5.000')
    """
    return re.sub(r"^(\d+)[.,]00?$", r"\1", text)


def one_line(text: str) -> str:
    """Make text fit for a cell or a terminal: single blanks, and no control characters."""
    blanked = (" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)
    return unicodedata.normalize("NFC", " ".join("".join(blanked).split()))


def read_roster(path: Path) -> list[Student]:
    """Read the ids and names. Ids stay text, so 007 is not 7."""
    return [row.student for row in read_class_list(path).rows]


def read_class_list(path: Path) -> ClassList:
    """Read the students with their rows, passing over the rows that a platform adds."""
    with naming(path):
        table = as_table(read_content(path, has_option=False), spaces=False)
        header = table.header(lambda cells: set(cells) & {*IDS, *PARTICIPANTS})
        if header is None:
            raise FileFormatError("No column is headed 'id'. Start with the headings id and name.")
        headings = tuple(fold(cell) for cell in header[1])
        rows = {
            line: [one_line(plain_cell(cell)) for cell in cells]
            for line, cells in table
            if line > header[0] and cells != header[1]
        }
        for line, cells in rows.items():
            if any(cells[len(headings) :]):
                raise FileFormatError(
                    f"Line {line} has more cells than there are headings. "
                    "Put quotation marks round a name that holds a comma."
                )
        maxima = next((x for x in rows.values() if fold(x[0]) in _POINTS_POSSIBLE), [])
        is_canvas = "id" in headings[1:3] and bool(maxima or {"section", "secao"} & set(headings))
        named = {line: _by_heading(headings, x) for line, x in rows.items() if x is not maxima}
        students = _students(_canvas_students(named) if is_canvas else named)
    found = [Row(line, s, tuple(rows[line]), headings) for line, s in students.items()]
    return ClassList(header[1], found, table.separator, is_canvas, maxima)


def _canvas_students(rows: dict[int, dict[str, str]]) -> dict[int, dict[str, str]]:
    """Leave out the row of posting policies and the test student, and turn "Silva, Ana" round."""
    kept = {}
    for line, row in rows.items():
        last, comma, first = _name(row).partition(", ")
        name = f"{first} {last}" if comma else last
        if (name or "id" in row) and fold(name) not in _TEST_STUDENTS:
            kept[line] = row | {FULL_NAMES[0]: name}
    return kept


def _by_heading(headings: tuple[str, ...], cells: list[str]) -> dict[str, str]:
    for heading in (*IDS, *FULL_NAMES, *FIRST_NAMES):
        if headings.count(heading) > 1:
            raise FileFormatError(f"Two columns are headed {heading!r}. Rename one.")
    return {heading: cell for heading, cell in zip(headings, cells, strict=False) if cell}


def _students(rows: dict[int, dict[str, str]]) -> dict[int, Student]:
    # A platform's export can have an id column that nobody filled in.
    used = [x for x in (*IDS, *PARTICIPANTS) if any(x in row for row in rows.values())]
    full = [x for x in used if x == "id" or all(x in row for row in rows.values())]
    column = next(iter(full + used), None)
    if column is None:
        raise FileFormatError("It lists no ids. Add a row for each student.")
    students, lines = {}, dict[str, int]()
    for line, row in rows.items():
        # '007 and ="007" are how people make Excel keep the zeros.
        ids = {x: re.sub(r"""^'(\d+)$|^="(.*)"$""", r"\1\2", row[x]) for x in used if x in row}
        participant = next((_participant(ids[x]) for x in PARTICIPANTS if x in ids), "")
        number = participant if column in PARTICIPANTS else ""
        number = number or whole(ids.get(column, "").removeprefix("#"))
        if not number:
            raise FileFormatError(f"Line {line} has nothing under {column!r}. Fill it in.")
        if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", number):
            raise FileFormatError(
                f"Line {line} has the id {number}, which a spreadsheet has rounded. "
                "Format the column as text, and enter the ids again."
            )
        if (first := lines.setdefault(number.casefold(), line)) != line:
            raise FileFormatError(
                f"Lines {first} and {line} both have the id {number!r}. Each must be different."
            )
        others = tuple(text for x, text in ids.items() if x in IDS and text != "#")
        students[line] = Student(number, _name(row), others, participant)
    # Brightspace can export ids with no names.
    unused = {x for row in rows.values() for x in row} - set(used)
    has_names = any(student.name for student in students.values())
    if unused and not has_names and not any(row[column][0] == "#" for row in rows.values()):
        raise FileFormatError("No column of names was found. Head it 'name'.")
    return students


def _participant(identifier: str) -> str:
    found = re.fullmatch(r"Participante? ?(\d+)", identifier)
    return found[1] if found else ""


def _name(row: dict[str, str]) -> str:
    def first(headings: tuple[str, ...]) -> str:
        return next((row[heading] for heading in headings if heading in row), "")

    return first(FULL_NAMES) or f"{first(FIRST_NAMES)} {first(LAST_NAMES)}".strip()
