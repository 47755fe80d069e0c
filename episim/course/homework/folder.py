"""The teacher's folder: its secret, roster, sources and records."""

import dataclasses
import json
import secrets
from pathlib import Path

from episim.course.homework.roster import Student, read_roster, whole
from episim.course.homework.settings import SETTINGS, read_limits
from episim.files.errors import naming, parsing
from episim.files.tables.text import decode
from episim.support import bundled, checks
from episim.support.writing import new_file

ROSTERS = ("roster.csv", "roster.tsv", "roster.txt", "roster.xlsx", "roster.xls")
EXAMPLE_ROSTER = "\ufeffid,name\n001,First Example\n002,Second Example\n003,Third Example\n"
EXAMPLE_IDS = {"001", "002", "003"}


def write_text(path: Path, text: str) -> None:
    """Write one of our own files whole, replacing any older version."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with new_file(path, overwrite=True) as draft:
        draft.write_bytes(text.encode(errors="replace"))


def _shipped() -> list[Path]:
    return sorted((bundled.folder("notebooks") / "homework").glob("*.ipynb"))


def init(root: Path) -> list[str]:
    """Make the files that `root` lacks, and return their names. Nothing is replaced."""
    if root.exists() and not root.is_dir():
        raise NotADirectoryError(f"{root} is a file. Name a folder for the homework.")
    if (root / "homework.toml").exists():
        Folder(root)  # refuse a newer format, and never replace a lost secret in silence
    files = {f"sources/{path.name}": path.read_text(encoding="utf-8") for path in _shipped()}
    if not any((root / name).exists() for name in ROSTERS):
        files["roster.csv"] = EXAMPLE_ROSTER
    files |= {"secret.txt": secrets.token_hex(32) + "\n", "homework.toml": SETTINGS}
    added = [name for name in files if not (root / name).exists()]
    for name in added:
        write_text(root / name, files[name])
    if "secret.txt" in added:
        (root / "secret.txt").chmod(0o600)
    return added


class Folder:
    """A folder that `init` made."""

    def __init__(self, root: Path) -> None:
        self.root = root
        if not (root / "homework.toml").is_file():
            raise FileNotFoundError(
                f"{root.absolute()} has no homework.toml. Go to your homework folder, name it "
                "with --folder, or make one with `episim homework init FOLDER`."
            )
        self.limits = read_limits(root / "homework.toml")
        secret = root / "secret.txt"
        with naming(secret):
            self.secret = decode(secret.read_bytes()).strip() if secret.is_file() else ""
        if len(self.secret) < 16:
            raise ValueError(f"{secret} is missing or cut short. Restore it from your backup.")

    def sources(self) -> dict[str, Path]:
        """Return the file of each assignment, by name."""
        paths = sorted((self.root / "sources").glob("*.ipynb"))
        return {path.stem: path for path in paths if not path.name.startswith(".")}

    def source(self, name: str) -> Path:
        """Return the file that "1", "1_networks" or its file name stands for."""
        known, name = self.sources(), Path(name).name.removesuffix(".ipynb")
        numbered = [stem for stem in known if stem.split("_")[0] == name]
        if name not in known and len(numbered) == 1:
            name = numbered[0]
        elif name not in known and not numbered:
            self._suggest_init(name)
        return known[checks.choice("The assignment", name, known)]

    def _suggest_init(self, name: str) -> None:
        """Say how to get an assignment that is newer than the folder."""
        for path in _shipped():
            if name in (path.stem, path.stem.split("_")[0]):
                raise ValueError(
                    f"The assignment {path.stem} comes with episim, but is not in your sources. "
                    f'To add it, run `episim homework init "{self.root}"`, which replaces nothing.'
                )

    def students(self) -> list[Student]:
        """Read the roster."""
        found = [name for name in ROSTERS if (self.root / name).is_file()]
        if len(found) != 1:
            raise ValueError(
                f"{self.root.absolute()} must hold one roster, such as roster.csv or roster.xlsx, "
                f"but it has {' and '.join(found) or 'none'}."
            )
        released = {id for name in self.sources() for id in self._saved_record(name)}
        students = [_as_released(x, released) for x in read_roster(self.root / found[0])]
        if released - EXAMPLE_IDS and all(
            s.id == s.participant and s.id not in released for s in students
        ):
            raise ValueError(
                f"Nothing was released to any number in {found[0]}: Moodle numbers students anew "
                "for each assignment. Put the first roster back, and add any newcomers' rows to "
                "it. If nobody has the old notebooks, delete the folder records instead."
            )
        return students

    def record(self, assignment: str, students: list[Student]) -> dict[str, str]:
        """Return the parameters that were released, by id."""
        record, ids = self._saved_record(assignment), {student.id for student in students}
        gone = {whole(old).lstrip("0").casefold(): old for old in record.keys() - ids}
        for new in sorted(ids - record.keys()):
            if old := gone.get(new.lstrip("0").casefold()):
                raise ValueError(
                    f"{assignment} was released to the id {old!r}, but the roster now has {new!r}. "
                    "A spreadsheet may have changed it. Put the old id back, as text."
                )
        return record

    def record_file(self, assignment: str) -> Path:
        """Return where the released parameters are kept."""
        return self.root / "records" / f"{assignment}.json"

    def _saved_record(self, assignment: str) -> dict[str, str]:
        path = self.record_file(assignment)
        with naming(path), parsing("JSON"):
            return dict(json.loads(path.read_bytes())) if path.exists() else {}


def _as_released(student: Student, released: set[str]) -> Student:
    """Keep the id that work was released to, if the roster now has it in another column."""
    known = [id for id in (student.id, *student.others) if id in released]
    return dataclasses.replace(student, id=known[0]) if known else student
