"""Run one chapter with new parameters, giving a notebook and a report in a single HTML file."""

import base64
import itertools
import json
import os
import re
import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from nbformat import NotebookNode, v4

from lifeboot.display.latex import latex_table
from lifeboot.display.page import EXPORTING, escape
from lifeboot.publish import notebooks
from lifeboot.publish.book import Book, Page, Run
from lifeboot.publish.kernel import Kernels
from lifeboot.publish.outputs import check_outputs, write_outputs
from lifeboot.publish.plain import Rewriter, plain_notebook
from lifeboot.publish.standalone import render_report

#: The type of an output that holds a whole web page, which then serves as the report.
PAGE = "application/x.lifeboot.page"


def run_chapter(
    book: Book, run: Run, out: Path, environment: Mapping[str, str], export: bool | None
) -> list[Path]:
    """Write ``NAME.html`` and ``NAME.ipynb`` in `out`, and return their paths.

    With `export`, which the page's header may set, tables and figures go in ``NAME-files``.
    """
    page = run.page
    source = notebooks.notebook_to_run(page, run.values, run.solutions)
    files = {name: v for name, v in run.changed.items() if v and page.parameters[name].is_file}
    relative = {name: _seen_from(out, Path(path)) for name, path in files.items()}
    script = _seen_from(out, page.path) if page.own_source else ""
    folder = page.path.parent if script else None
    stem = _free_stem(out, page, script, relative)
    names = [f"{stem}.html", f"{stem}.ipynb"]
    check_outputs(out, names)
    export = page.header.get("export") if export is None else export
    with Kernels(1, environment, attended=True) as kernels:
        settings = {EXPORTING: "1" if export else ""}
        job = kernels.submit(kernels.execute, page.name, source, run.changed, settings, folder)
        executed = job.result()
    pages: list[str] = []
    for cell in notebooks.code_cells(executed):
        pages += [o.data[PAGE] for o in cell.outputs if PAGE in o.get("data", ())]
        cell.outputs = _with_cautions([o for o in cell.outputs if PAGE not in o.get("data", ())])
        for path in files.values():
            _show_name_only(cell.outputs, path)
    exports = _take_exports(executed, Rewriter(book, page)) if export else {}
    run = replace(run, values=run.values | relative)
    shown = notebooks.for_page(run, executed, quote(names[1]), buttons={})
    report = pages[-1] if pages else render_report(book, page, shown, pictures=folder)
    notebook = plain_notebook(book, page, notebooks.for_download(run, executed))
    if script:
        notebook.metadata.lifeboot.script = script
    outputs: dict[str, str | bytes] = {names[0]: report, names[1]: v4.writes(notebook)}
    outputs |= {f"{stem}-files/{name}": content for name, content in exports.items()}
    write_outputs(out, outputs, prune=[f"{stem}-files"])
    return [out / name for name in ([*names, f"{stem}-files"] if exports else names)]


def _free_stem(out: Path, page: Page, script: str, files: Mapping[str, str]) -> str:
    """Return a name under which `out` holds no report on another data file or script."""
    usual = Path(script).stem if script else page.name
    longer = "-".join([usual, *(Path(file).stem[:60] for file in files.values())])
    numbered = (f"{longer}-{count}" for count in itertools.count(2))

    def is_free(stem: str) -> bool:
        try:
            run = json.loads((out / f"{stem}.ipynb").read_bytes())["metadata"]["lifeboot"]
            earlier = {n: run["parameters"].get(n) for n, p in page.parameters.items() if p.is_file}
        except (OSError, ValueError, LookupError, TypeError):
            # Another's notebook is refused later. A report without its notebook is kept.
            return (out / f"{stem}.ipynb").exists() or not (out / f"{stem}.html").exists()
        earlier = {n: v for n, v in earlier.items() if v and v != page.parameters[n].default}
        return run.get("script", "") == script and earlier in ({}, files)

    stem = next(filter(is_free, itertools.chain([usual, longer], numbered)))
    if stem != usual:
        print(f"{out / usual}.html reports on another file, and is kept.", file=sys.stderr)
    return stem


def _take_exports(executed: NotebookNode, rewriter: Rewriter) -> dict[str, str | bytes]:
    """Move the CSV and PDF forms of the outputs to files, numbered as in the report."""
    files: dict[str, str | bytes] = {}
    counters = {kind: itertools.count(1) for kind in ("table", "figure", "plot")}
    for output, marks in notebooks.marked_outputs(executed):
        data = output.get("data", {})
        if "application/pdf" in data:
            kind = "figure" if marks else "plot"
            name = f"{kind}-{next(counters[kind])}"
            files[f"{name}.pdf"] = base64.b64decode(data.pop("application/pdf"))
        elif "text/csv" in data and marks:
            name = f"table-{next(counters['table'])}"
            files[f"{name}.csv"] = data.pop("text/csv")
            caption, _, body = data["text/markdown"].partition("\n\n")
            caption, body, note = map(rewriter.rewrite, (caption, body, marks["note"]))
            files[f"{name}.tex"] = latex_table(f"{caption}\n\n{body}", note)
    return files


def _seen_from(folder: Path, file: Path) -> str:
    """Return the path by which the notebook finds a file, saying no more of this computer."""
    try:
        return Path(os.path.relpath(file.parent.resolve(), folder.resolve()), file.name).as_posix()
    except ValueError:  # on another drive
        return file.name


def _show_name_only(outputs: list[NotebookNode], path: str) -> None:
    name = Path(path).name
    for output in outputs:
        texts = output.get("data", output)
        for kind in texts.keys() & {"text", "text/plain", "text/markdown", "text/csv"}:
            texts[kind] = texts[kind].replace(path, name).replace(escape(path), escape(name))


def _with_cautions(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Drop progress bars from a cell's outputs, and turn its warnings into prose."""
    stderr = "".join(output.text for output in outputs if output.get("name") == "stderr")
    # A bar redraws itself after a carriage return, and ends on a bracket.
    stderr = re.sub(r"\r[^\r\n]*?\d\d:\d\d[^\r\n\]]*\] *|\x1b\[A|\r *", "", stderr)
    lines = dict.fromkeys(line.strip() for line in stderr.splitlines() if line.strip())
    cautions = [f"> **Caution.** {escape(line.removeprefix('ResultWarning: '))}" for line in lines]
    kept = [output for output in outputs if output.get("name") != "stderr"]
    return kept + [v4.new_output("display_data", {"text/markdown": text}) for text in cautions]
