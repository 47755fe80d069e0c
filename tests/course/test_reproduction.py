import numpy as np
import pytest

from episim.course.cli import main
from episim.course.reproduce import NOTEBOOKS, Study


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_quick_trial_prints_a_table_and_saves_its_figures(name, tmp_path, capsys):
    main(["reproduce", name, "--quick", "--figures", str(tmp_path)])
    header, _, *rows = capsys.readouterr().out.splitlines()
    assert rows and all(row.count(" | ") == header.count(" | ") for row in rows)
    assert all(row.endswith("(quick trial) |") for row in rows)
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in tmp_path.iterdir())
    if name == "brucellosis":
        assert sum("| none: our own experiment" in row for row in rows) == 1
        # At full size the count of infections does too, but a quick trial is too noisy to show it.
        depending = [row.split(" | ")[0] for row in rows if "| depends on the divisor" in row]
        assert depending == [
            f"| Networks at 5%, dividing by {divisor} (figures 23 to 25)"
            for divisor in ("N − 1", "the mean degree")
        ]
    if name == "rubella":
        ours = [row for row in rows if "| not run |" in row]
        abrupt = [row for row in rows if "| abrupt |" in row or "| gradual |" in row]
        assert ours and all("| none: our own experiment" in row for row in ours)
        assert abrupt and all("| cannot be judged" in row for row in abrupt)


def test_each_kind_of_verdict_is_printed(monkeypatch):
    shown = []
    monkeypatch.setattr(Study, "_show_rows", lambda study, rows: shown.extend(rows.splitlines()))
    Study().report(*[("a", "b", "c", holds) for holds in (np.True_, False, "cannot be judged")])
    verdicts = [row.split(" | ")[-1] for row in shown]
    assert verdicts == ["holds |", "**does not hold** |", "cannot be judged |"]
