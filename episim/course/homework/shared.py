"""One notebook for the whole class, in which a student's id looks up their parameters.

The notebook holds slow hashes of the ids, never the ids. It needs only the standard library,
so it works with whichever release of episim a student has.
"""

import hashlib
import re
import warnings
from collections import Counter

from episim.course.homework.roster import Student, id_key

ID_CELL = "student-id"
TYPED = "id:"  # a shared notebook's stamp is this, and then the id that was typed in it
ROUNDS = 50_000

_ASK = 'student_id = ""  # First type {what} between the quotation marks.'
_TYPED_ID = re.compile(r"""^student_id *= *(?:("{3}|["'])(.*?)\1|(\w+))""", re.MULTILINE)
_FIRST_LINE = "# Run this cell to get your own parameters."
_LAST_LINE = "print(_mine)"
_LOOK_UP = f"""\
{_FIRST_LINE}
import hashlib as _hashlib

_parameters = {{parameters!r}}
_places = {{places!r}}
_id = " ".join(str(student_id).split()).lstrip("#").casefold()
_hash = _hashlib.pbkdf2_hmac("sha256", _id.encode(), {{salt!r}}, {ROUNDS}).hex()[:16]
if _hash not in _places:
    raise ValueError(
        f"{{{{student_id!r}}}} is not on the class list. In the cell above, type {{what}} between "
        "the quotation marks, with any leading zeros. Then run both cells again. If it is right, "
        "ask your teacher to add you."
    )
_mine = _parameters[_places[_hash]]
exec(_mine)
{_LAST_LINE}"""


def owners(students: list[Student]) -> dict[str, Student]:
    """Return whose stamp each thing is that a student may type: their id, or another of theirs."""
    # Nobody knows their own participant number in Moodle, so those students type their name.
    others = [
        (key, s) for s in students for key in s.keys | {id_key(s.name) * (s.id == s.participant)}
    ]
    uses = Counter(key for key, _ in others)
    known = {key: s for key, s in others if key and uses[key] == 1}
    return {TYPED + key: s for key, s in (known | {id_key(s.id): s for s in students}).items()}


def cells(drawn: dict[Student, str], salt: str) -> tuple[str, str]:
    """Return the code of the cell that asks for the id, and of the cell that looks it up."""
    parameters = sorted(set(drawn.values()))  # so that their order says nothing of the roster's
    places = {
        _hash(stamp.removeprefix(TYPED), salt): parameters.index(drawn[student])
        for stamp, student in owners(list(drawn)).items()
    }
    what = "your student id"
    if all(student.id == student.participant for student in drawn):
        what = "your full name, as Moodle shows it,"
        _warn_of_namesakes(list(drawn))
    elif all("@" in student.id for student in drawn):
        what = "your e-mail address"
    elif any(re.search("[a-z]", key) for s in drawn for key in s.keys - {id_key(s.id)}):
        what = "your student id or username"
    table = {"parameters": parameters, "places": dict(sorted(places.items()))}
    return _ASK.format(what=what), _LOOK_UP.format(what=what, salt=salt.encode(), **table)


def _warn_of_namesakes(students: list[Student]) -> None:
    uses = Counter(id_key(student.name) for student in students)
    if namesakes := [str(s) for s in students if uses[id_key(s.name)] > 1]:
        message = (
            f"Tell each of these to type their number, not their name: {', '.join(namesakes)}."
        )
        warnings.warn(message, stacklevel=2)


def typed_stamp(code: str) -> str:
    """Return the stamp for the last id that some code sets.

    >>> typed_stamp('student_id = " 007"  # Type it'), typed_stamp("student_id = 12")
    ('id:007', 'id:12')
    """
    found = _TYPED_ID.findall(code)
    return TYPED + id_key("".join(found[-1][1:]) if found else "")


def after_look_up(code: str) -> str | None:
    """Return what a student added below the look-up, or None if this is another cell."""
    return code.partition(_LAST_LINE)[2].strip() if _FIRST_LINE in code else None


def _hash(key: str, salt: str) -> str:
    return hashlib.pbkdf2_hmac("sha256", key.encode(), salt.encode(), ROUNDS).hex()[:16]
