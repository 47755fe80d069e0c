"""The options of `episim homework`. nbgrader is imported only once a command runs."""

import argparse
import importlib.util
import sys
import warnings
from pathlib import Path

from episim.course import install_cell
from episim.course.homework.settings import due_date
from episim.support import checks

NEEDS_EXTRA = (
    "Homework needs nbgrader and latex2mathml, which are in the extra 'teach'. "
    "In your copy of the episim repository, run:\n    "
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add init, release, grade, export and totals."""
    parser.set_defaults(run=_run)
    actions = parser.add_subparsers(required=True, dest="action", metavar="ACTION")

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        return actions.add_parser(name, help=summary, description=f"{summary.capitalize()}.")

    init = action("init", "make your folder, with the sources and an example roster")
    init.add_argument("folder", type=Path, metavar="FOLDER", help="no file in it is replaced")

    release = action("release", "write each student's notebook")
    release.add_argument(
        "assignments", nargs="*", metavar="ASSIGNMENT", help="a number or a name (default: all)"
    )
    release.add_argument("--overwrite", action="store_true", help="replace notebooks that differ")
    release.add_argument(
        "--shared",
        action="store_true",
        help="write one notebook, in which a student types their id",
    )
    release.add_argument("--install-from", metavar="URL", help=install_cell.HELP)

    grade = action("grade", "run the students' code, with your rights, and mark it")
    grade.add_argument("assignment", metavar="ASSIGNMENT", help="a number or a name")
    what = grade.add_mutually_exclusive_group()
    what.add_argument(
        "submissions",
        nargs="?",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder or a zip (default: only the work on file, with your new marks)",
    )
    what.add_argument("--solution", action="store_true", help="try the source's own answers")
    grade.add_argument("--again", action="store_true", help="also rerun work that is unchanged")
    grade.add_argument("--due", metavar="DATE", help="as 2026-03-09 or '2026-03-09 17:00'; kept")
    grade.add_argument(
        "--workers", type=int, metavar="N", help="how many to run at once (default: one to a core)"
    )

    export = action("export", "put the totals in your learning platform's file of grades")
    export.add_argument("assignment", metavar="ASSIGNMENT", help="a number or a name")
    export.add_argument("gradebook", type=Path, metavar="GRADEBOOK", help="the platform's export")
    export.add_argument("--column", metavar="NAME", help="the column that takes the totals")
    export.add_argument("--output", type=Path, metavar="FILE", help="(default: among the grades)")
    export.add_argument("--overwrite", action="store_true", help="replace the --output file")
    export.add_argument("--scale", action="store_true", help="convert to the column's maximum")

    totals = action("totals", "add up every graded assignment, for each student")

    for command in (release, grade, export, totals):
        command.add_argument(
            "--folder", type=Path, default=Path(), help="your homework folder (default: this one)"
        )


def _run(args: argparse.Namespace) -> None:
    if importlib.util.find_spec("nbgrader") is None or not importlib.util.find_spec("latex2mathml"):
        has_pip = importlib.util.find_spec("pip")  # an environment that uv made has none
        with_pip = f'"{sys.executable}" -m pip install ".[teach]"'
        raise ValueError(NEEDS_EXTRA + (with_pip if has_pip else "uv sync --extra teach"))
    with warnings.catch_warnings():  # a teacher has no use for our line numbers
        warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}")
        _act(args)


def _act(args: argparse.Namespace) -> None:
    from episim.course.homework import export, folder, grade, release, totals

    root = args.folder.expanduser()
    if args.action == "init":
        added = folder.init(root)
        print(f"Your homework folder is {root.resolve()} ({len(added)} added, none replaced).")
        print("Put your class in its roster. Then, there: episim homework release 1 --shared")
    elif args.action == "release":
        options = {"overwrite": args.overwrite, "one_file": args.shared}
        if args.install_from is not None:
            options["install_from"] = install_cell.address(args.install_from)
        release.release(folder.Folder(root), args.assignments, **options)
    elif args.action == "totals":
        totals.totals(folder.Folder(root))
    elif args.action == "export":
        options = {name: getattr(args, name) for name in ("column", "scale", "overwrite")}
        options["output"] = args.output and args.output.expanduser()
        export.export(folder.Folder(root), args.assignment, args.gradebook.expanduser(), **options)
    elif args.solution:
        if args.again or args.due or args.workers is not None:
            raise ValueError("--again, --due and --workers have no effect on --solution.")
        grade.try_solution(folder.Folder(root), args.assignment)
    else:
        grade.grade(
            folder.Folder(root),
            args.assignment,
            args.submissions and args.submissions.expanduser(),
            again=args.again,
            due=None if args.due is None else due_date(args.due),
            workers=None
            if args.workers is None
            else checks.count("--workers", args.workers, least=1),
        )
