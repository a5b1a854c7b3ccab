"""The ``api`` directive, which documents what a module exports from its docstrings."""

import inspect
from importlib import import_module

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import lifeboot


def setup(app: Sphinx) -> None:
    """Register the directive."""
    app.add_directive("api", ApiDirective)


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
                inherited = (
                    [] if issubclass(value, tuple | Exception) else ["   :inherited-members:"]
                )
                lines += [f".. autoclass:: {path}", "   :members:", *inherited, ""]
            else:
                lines += [f".. autofunction:: {path}", ""]
        holder = nodes.Element()
        self.state.nested_parse(StringList([*lines, "```"]), self.content_offset, holder)
        return holder.children


def documented(module_name: str, names: list[str]) -> list[str]:
    """Return the shortest import path of each function and class, the package's own first."""
    module = import_module(module_name)
    paths = [
        f"lifeboot.{name}" if name in lifeboot.__all__ else f"{module_name}.{name}"
        for name in names or module.__all__
        if callable(getattr(module, name))
    ]
    if names:
        return paths
    return sorted(paths, key=lambda path: (path.count("."), path.rpartition(".")[2][0].isupper()))
