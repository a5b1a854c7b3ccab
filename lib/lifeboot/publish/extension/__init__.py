"""The Sphinx extension that ``_config.yml`` loads: numbering, citations, layout and checks."""

from collections.abc import Callable
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx_proof.domain import ProofDomain

from lifeboot import __version__
from lifeboot.publish.extension import (
    api,
    backmatter,
    checks,
    citations,
    figures,
    latex,
    numbering,
    passages,
    references,
    subjects,
    tables,
    web,
)

Step = Callable[[Sphinx, nodes.document], None]

# What is done to a parsed page, or to the whole printed book: its priority, and the format that it
# is for, if not both. MyST-NB chooses each output's form at 4, and Sphinx resolves links at 10.
STEPS: list[tuple[int, str, Step]] = [
    (0, "latex", latex.drop_web_only),
    (1, "", references.word_outside_links),
    (2, "latex", latex.arrange_parts),
    (5, "", subjects.link_passages),
    (6, "", checks.check_markup),
    (6, "", references.word_links),
    (7, "latex", references.spell_out_equations),
    (20, "", citations.unlabel_entries),
    (100, "latex", latex.drop_hidden_code),
    (120, "latex", backmatter.gather),
    (140, "latex", latex.print_numbers),
    (150, "latex", tables.fit_tables),
    (160, "latex", latex.arrange_boxes),
]
# What `lifeboot.publish.staging` tells a build, and what plain Jupyter Book gets.
SETTINGS: dict[str, Any] = {
    "pages": None,
    "outside": {},
    "notice": "",
    "figures": "",
    "check_markup": True,
}


def setup(app: Sphinx) -> dict[str, Any]:
    """Register every part of the extension."""
    for name, default in SETTINGS.items():
        app.add_config_value(f"lifeboot_{name}", default, "env", [dict, str, bool])
    for module in (api, citations, figures, latex, numbering, passages, subjects, web):
        module.setup(app)
    for priority, output, step in STEPS:
        app.add_post_transform(_as_transform(priority, output, step))
    app.connect("config-inited", _limit_processes)
    app.add_domain(_ParallelProofs, override=True)
    return {"version": __version__, "parallel_read_safe": True}


class _ParallelProofs(ProofDomain):
    def merge_domaindata(self, *_: object) -> None:
        """Let pages be read side by side: sphinx-proof omits this, having nothing to merge here."""


def _limit_processes(app: Sphinx, _: object) -> None:
    """Keep to one process, without a warning, unless every extension is safe in several."""
    if unused := app.extensions.get("sphinx_multitoc_numbering"):  # `numbering` replaces it
        unused.parallel_read_safe = True
    if not all(e.parallel_read_safe and e.parallel_write_safe for e in app.extensions.values()):
        app.parallel = 1


def _as_transform(priority: int, output: str, step: Step) -> type[SphinxPostTransform]:
    class Transform(SphinxPostTransform):
        default_priority = priority
        formats = (output,) if output else ()

        def run(self, **_: Any) -> None:
            step(self.app, self.document)

    return Transform
