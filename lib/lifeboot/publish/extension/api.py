"""The ``api`` directive, which documents what a module exports from its docstrings."""

import inspect
import re
from importlib import import_module
from typing import Any

from docutils import nodes
from docutils.statemachine import StringList
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config, NumpyDocstring
from sphinx.util.docutils import SphinxDirective

import lifeboot
from lifeboot.publish.book import WEB_ONLY

# Every section is listed as parameters are, which lets two attributes share a line.
_NUMPYDOC: Any = Config(
    napoleon_use_param=False,
    napoleon_use_rtype=False,
    napoleon_custom_sections=[("Attributes", "params_style"), ("Raises", "params_style")],
)


def setup(app: Sphinx) -> None:
    """Register the directive, and the reading of docstrings."""
    app.add_directive("api", ApiDirective)
    app.connect("autodoc-process-docstring", lambda *event: _read_numpydoc(event[-1]))
    app.connect("autodoc-process-signature", lambda *event: _public_signature(*event[-2:]))
    app.connect("autodoc-skip-member", lambda *event: _is_tuple_field(event[3]) or None)


def _read_numpydoc(lines: list[str]) -> None:
    # As a function's: in a property's docstring, Napoleon takes what precedes a colon for a type.
    converted = NumpyDocstring(lines, _NUMPYDOC, what="function").lines()
    lines[:] = [re.sub(" --( |$)", r" –\1", line) for line in [*converted, ""]]


def _public_signature(signature: str | None, returns: str | None) -> tuple[str | None, str | None]:
    return signature and re.sub(r", _\w+[^,)]*", "", signature).replace("<factory>", "..."), returns


def _is_tuple_field(member: Any) -> bool:
    return str(member.__doc__).startswith("Alias for field number")


class ApiDirective(SphinxDirective):
    """``{api} MODULE`` lists the names in its body, or else those in the module's ``__all__``."""

    required_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        """Hand the names to autodoc."""
        lines = ["```{eval-rst}"]
        for path in documented(self.arguments[0], " ".join(self.content).split()):
            module, _, name = path.rpartition(".")
            value = getattr(import_module(module), name)
            if inspect.isclass(value):
                # What a regression shares with a fit is described once, under `Fit`.
                described = (
                    "tuple, BaseException" if name == "Fit" else "tuple, BaseException, Model"
                )
                options = ["   :members:", f"   :inherited-members: object, {described}"]
                lines += [f".. autoclass:: {path}", *options, ""]
            else:
                lines += [f".. autofunction:: {path}", ""]
        holder = nodes.Element()
        self.state.nested_parse(StringList([*lines, "```"]), self.content_offset, holder)
        for entry in holder.children:
            if isinstance(entry, addnodes.desc):
                _abridge(entry[-1])
        return holder.children


def _abridge(content: nodes.Element) -> None:
    """Leave for print only an entry's first paragraph, and the names of its members."""
    members = [node[0]["fullname"] for node in content if isinstance(node, addnodes.desc)]
    for node in content[1:]:
        node["classes"].append(WEB_ONLY)
    if members:
        names = ", ".join(name.rpartition(".")[2] for name in members)
        line = nodes.paragraph("", "Members: ", nodes.literal(text=names))
        content += nodes.container("", line, classes=["print-only"])


def documented(module_name: str, names: list[str]) -> list[str]:
    """Return the shortest import path of each function and class, the package's own first."""
    module = import_module(module_name)
    paths = [
        f"{'lifeboot' if getattr(lifeboot, name, None) is value else module_name}.{name}"
        for name in names or module.__all__
        if callable(value := getattr(module, name))
    ]
    if names:
        return paths
    return sorted(paths, key=lambda path: (path.count("."), path.rpartition(".")[2][0].isupper()))
