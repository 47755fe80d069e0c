"""`--install-from`: a first cell that installs episim where it is missing, as on Colab."""

import re
from typing import Any

HELP = "add a first cell that installs episim from this wheel or git address, as Colab needs"

_FIRST_LINE = "# Run this cell first. It installs the course's package if that is missing."
_CALL = "\n_install_episim("
# Not %pip, whose shell would read the & or $ of an address, and which goes on after a failure.
# The imports are local, so that no answer can lean on them: grading leaves this cell out.
_CODE = f"""\
{_FIRST_LINE}
def _install_episim(address):
    import importlib.util, site, subprocess, sys

    found = importlib.util.find_spec("episim")
    if found and found.origin:  # a mere folder of that name has no origin
        return
    command = [sys.executable, "-m", "pip", "install", "--quiet", address]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise RuntimeError("The package could not be installed.\\n" + done.stderr)
    if site.ENABLE_USER_SITE:  # on a shared server, pip may just have made this folder
        site.addsitedir(site.getusersitepackages())
    importlib.invalidate_caches()

{_CALL}"""
_ADDRESS = re.compile(
    r"git\+(https?|ssh|file)://\S+"
    r"|(https?|file)://\S+\.(whl|zip|tar\.gz)([?#]\S*)?"
    r"|(/|[A-Za-z]:[\\/]).*\.whl"
)


def address(text: str) -> str:
    """Return an address as pip takes it. A bare name is refused: it would be a stranger's package.

    >>> address("https://example.org/course.git@v1")
    'git+https://example.org/course.git@v1'
    """
    text = text.strip()
    if re.fullmatch(r"(https?|ssh)://\S+\.git(@\S+)?", text):
        return f"git+{text}"
    if not _ADDRESS.fullmatch(text):
        raise ValueError(
            "--install-from must be the address or full path of a wheel, such as "
            "https://example.org/episim_course-0.2.0-py3-none-any.whl, or a git address, such as "
            f"git+https://example.org/episim, not {text!r}."
        )
    return text


def new_cell(address: str) -> dict[str, Any]:
    """Return the cell, as a notebook stores it."""
    return {
        "cell_type": "code",
        "execution_count": None,
        "id": "install-episim",
        "metadata": {"editable": False},
        "outputs": [],
        "source": f"{_CODE}{address!r})",
    }


def remainder(code: str) -> str | None:
    """Return what a student added above and below our code, or None if this is another cell."""
    above, _, ours = code.partition(_FIRST_LINE)
    _, call, rest = ours.partition(_CALL)
    return (above + rest.partition("\n")[2]).strip() if call else None
