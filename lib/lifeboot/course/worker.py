"""The process that `autograder.autograde` starts: it calls Otter and leaves ``result.json``."""

import json
import os
import re
from pathlib import Path
from typing import Any

MAX_MESSAGE = 300


def run(folder: Path) -> dict[str, Any]:
    """Run Otter's autograder in `folder`, and return the fields of a `Result`."""
    import dill
    from nbclient.exceptions import DeadKernelError
    from otter.run.run_autograder import main as run_autograder

    try:
        run_autograder(str(folder), otter_run=True, print_summary=False, print_score=False)
        results = dill.loads((folder / "results/results.pkl").read_bytes())
    except DeadKernelError:
        reason = "Python stopped while running the notebook: it exited or ran out of memory."
        return {"status": "crashed", "reason": reason}
    except Exception as error:
        return {"status": "crashed", "reason": _brief(f"{type(error).__name__}: {error}")}
    cells = [cell for cell in results.notebook.cells if cell.cell_type == "code"]
    errors = [
        _brief(f"{output.ename}: {output.evalue}") + _place(cell)
        for cell in cells
        for output in cell.outputs
        if output.output_type == "error"
    ]
    if results.has_catastrophic_failure():
        reason = "The notebook ran, but kept the checks from running. " + " ".join(errors[-1:])
        return {"status": "crashed", "reason": reason.strip()}
    return {
        "scores": {name: round(test.score, 6) for name, test in results.results.items()},
        "hints": {name: _hints(test) for name, test in results.results.items()},
        "errors": errors,
        "outputs": {cell.id: cell.outputs for cell in cells if cell.id.startswith("cell-")},
    }


def _brief(text: str) -> str:
    return " ".join(text.split())[:MAX_MESSAGE]


def _place(cell: Any) -> str:
    first = cell.source.strip().partition("\n")[0][:40]
    return f' (in the cell that begins "{first}")' if cell.id.startswith("cell-") else ""


def _hints(test: Any) -> list[str]:
    """Return the messages of the failed cases, without the lines that quote the test."""
    messages = [case.message for case in test.test_case_results if not case.passed]
    texts = [re.sub(r"\A(.*\n){3}(AssertionError: )?", "", message) for message in messages]
    return list(dict.fromkeys(map(_brief, texts)))


if __name__ == "__main__":
    home = Path.cwd()
    (home / "result.json").write_text(json.dumps(run(home / "autograder")), encoding="utf-8")
    os._exit(0)  # Otter's log server waits for as long as any child of the kernel lives.
