"""`episim homework totals`: every assignment that has been graded, in one sheet."""

from typing import Any

from episim.course.homework.folder import Folder
from episim.course.homework.grade import grade
from episim.course.homework.sheets import write_table


def totals(folder: Folder) -> None:
    """Write grades/totals.xlsx and totals.csv. Missing work counts as 0; unmarked work waits."""
    out = folder.root / "grades"
    names = [name for name in folder.sources() if (out / name / "results").is_dir()]
    if not names:
        raise ValueError("Nothing has been graded in this folder yet.")
    rows: list[list[Any]] = [["id", "name", "total", "out of", *names, "notes"]]
    for reports in zip(*(grade(folder, name) for name in names), strict=True):
        marks = [report.total() for report in reports]
        is_known = all(report.status in ("graded", "missing") for report in reports)
        total = round(sum(mark or 0 for mark in marks), 6) if is_known else None
        out_of = sum(line.question.points for report in reports for line in report.lines)
        named = list(zip(names, reports, strict=True))
        notes = [f"{name}: {r.status}." for name, r in named if r.status != "graded"]
        notes += [f"{name}: late? {r.late.capitalize()}." for name, r in named if r.late]
        student = reports[0].student
        rows.append([student.id, student.name, total, out_of, *marks, " ".join(notes)])
    write_table(out / "totals", rows)
    print(f"\nTotals of {', '.join(names)}: {out / 'totals.xlsx'}")
