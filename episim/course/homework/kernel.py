"""Run one submission in a kernel of its own, through nbgrader, and gather the verdicts."""

import inspect
import logging
import os
import re
import secrets
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode, v4
from nbgrader.preprocessors import Execute

from episim.course import kernels
from episim.course.homework import examiner
from episim.course.homework.plan import Step
from episim.course.homework.settings import Limits
from episim.course.homework.submission import MAX_PICTURE, MAX_PICTURES, MAX_PRINTED
from episim.course.homework.watchdog import Watchdog

NO_VERDICT = "The test did not run."
GRACE = 20  # seconds for a cell to stop once it is interrupted, and for its output to arrive
_MODULES = "__import__('sys').modules"
# Sent as text, since importing it would load all of episim for an assignment that may not use it.
_LOAD_EXAMINER = (
    f"exec({inspect.getsource(examiner)!r}, "
    f"{_MODULES}.setdefault('_examiner', __import__('types').ModuleType('_examiner')).__dict__)"
)
_ENVIRONMENT = {
    "EPISIM_PROGRESS": "0",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1"),  # a core to each student
    # For any way of installing that the plan did not recognise and skip.
    **dict.fromkeys(["PIP_DRY_RUN", "PIP_NO_INDEX", "UV_OFFLINE", "CONDA_DRY_RUN"], "1"),
}
_SILENT = logging.Logger("grading", logging.CRITICAL)  # what matters is in the Outcome


@dataclass
class Outcome:
    """What a run showed. A test has passed if, and only if, its hint is None."""

    hints: dict[str, str | None]
    troubles: list[str] = field(default_factory=list)  # for the student and the teacher
    printed: str = ""
    pictures: list[str] = field(default_factory=list)  # PNG, in base 64
    started: bool = False  # False if the teacher's own cells failed
    errors: dict[str, list[str]] = field(default_factory=dict)  # in the cells up to each test


class _Runner(Execute):
    """Keeps a bounded sample of the output, so that endless printing cannot fill the memory."""

    outcome: Outcome
    verdict: Any = None

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> None:
        content, outcome = msg["content"], self.outcome
        data = content.get("data", {}) if msg["msg_type"] == "display_data" else {}
        if msg["msg_type"] == "status":
            super().process_message(msg, cell, cell_index)
        elif examiner.VERDICT in data:
            self.verdict = data[examiner.VERDICT]
        elif cell.metadata.get("ours"):
            return
        elif msg["msg_type"] == "stream" and content["name"] == "stdout":
            outcome.printed += content["text"][: MAX_PRINTED - len(outcome.printed)]
        elif isinstance(png := data.get("image/png"), str) and len(png) < MAX_PICTURE:
            outcome.pictures = [*outcome.pictures, png][-MAX_PICTURES:]

    def run_code(self, code: str, *, ours: bool = False) -> NotebookNode | None:
        """Run code, and return its error, if any. Ours stays out of the kernel's history."""
        self.nb.cells = [v4.new_code_cell(code, metadata={"ours": ours})]
        cell = self.execute_cell(self.nb.cells[0], 0, store_history=not ours)
        return next(iter(cell.outputs), None)

    def ask(self, function: str, arguments: str) -> tuple[str | None, NotebookNode | None]:
        """Call the examiner, and return its hint and any error. Silence is a failure."""
        token, self.verdict = secrets.token_hex(16), None
        call = f"{_MODULES}['_examiner'].{function}({token!r}, {arguments})"
        error = self.run_code(call, ours=True)
        if not isinstance(self.verdict, dict) or self.verdict.get("token") != token:
            return NO_VERDICT, error
        hint = self.verdict.get("hint", NO_VERDICT)
        return None if hint is None else str(hint)[:500], error


def run(steps: list[Step], trusted: list[str], limits: Limits) -> Outcome:
    """Run the steps in an empty folder. `trusted` is the code that the tests rely on."""
    runner = _Runner(timeout=limits.cell_seconds, iopub_timeout=GRACE, startup_timeout=300)
    runner.log, runner.nb, runner.shutdown_kernel = _SILENT, v4.new_notebook(), "immediate"
    runner.outcome = outcome = Outcome({step.name: NO_VERDICT for step in steps if step.is_test})
    runner.reset_execution_trackers()
    manager = kernels.prepare(runner)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        env = os.environ | _ENVIRONMENT | {"IPYTHONDIR": str(Path(scratch, ".ipython"))}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with (
            runner.setup_kernel(cwd=scratch, env=env, **quiet),
            Watchdog(manager.provisioner.pid, limits) as watchdog,
        ):
            try:
                _run_steps(runner, steps, trusted)
            except Exception as error:  # whatever a submission does, the batch goes on
                known = {DeadKernelError: "Python quit", CellTimeoutError: "a cell would not stop"}
                reason = watchdog.reason or known.get(type(error), type(error).__name__)
                outcome.troubles.append(f"The notebook was stopped early: {reason}.")
    if NO_VERDICT in outcome.hints.values() and not outcome.troubles:
        outcome.troubles.append("Something in the notebook kept a test from running.")
    return outcome


def _run_steps(runner: _Runner, steps: list[Step], trusted: list[str]) -> None:
    outcome, seconds = runner.outcome, runner.timeout
    runner.timeout = None  # the teacher's imports are not the student's time
    runner.run_code(_LOAD_EXAMINER, ours=True)
    hint, error = runner.ask("prepare", repr(trusted))
    if hint is not None:
        cause = f"{error.ename}: {error.evalue}" if error else "no reply"
        outcome.troubles.append(f"The assignment's given cells failed ({cause[:200]}).")
        return
    outcome.started, runner.timeout = True, seconds
    for k, step in enumerate(steps):
        hint, error = outcome.hints.get(step.name), None
        if step.is_test and (step not in steps[:k] or examiner.may_pass_later(hint)):
            namespace = f"{_MODULES}['__main__'].__dict__"
            outcome.hints[step.name], error = runner.ask("report", f"{step.code!r}, {namespace}")
        elif not step.is_test and hint != examiner.TOO_SLOW:  # its visible checks would hang too
            error = runner.run_code(step.code)
            _keep_error(outcome, error, next((x.name for x in steps[k:] if x.is_test), ""))
        if error and error.ename == "CellTimeoutError":
            cell = f"The cell {step.name}" if step.name else "An added cell"
            outcome.troubles.append(f"{cell} was interrupted after {seconds} seconds.")


def _keep_error(outcome: Outcome, error: NotebookNode | None, test: str) -> None:
    """Keep an error as the student saw it, with the line of theirs that raised it."""
    if not error or error.ename in ("NotImplementedError", "AssertionError", "CellTimeoutError"):
        return  # the hint says as much
    frames = [re.sub(r"\x1b\[[\d;]*m", "", frame) for frame in error.traceback]
    own = "\n".join(frame for frame in frames if frame.lstrip().startswith("Cell In"))
    line = re.findall(r"^-*> *\d+ +(.*)", own, re.MULTILINE)[-1:]
    text = "\n".join([*line, f"{error.ename}: {error.evalue}"])[:500]
    kept = outcome.errors.setdefault(test, [])
    if len(kept) < 3 and text not in kept:
        kept.append(text)
