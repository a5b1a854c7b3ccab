"""In a partial book or a report, put words in place of links to the pages left out."""

from fnmatch import fnmatchcase
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from lifeboot.publish.labels import Words, link_text


def setup(app: Sphinx) -> None:
    """Register the transform and its table of labels."""
    app.add_config_value("lifeboot_outside", {}, "env")
    app.add_post_transform(OutsideLinks)


class OutsideLinks(SphinxPostTransform):
    """Runs before any extension tries to resolve such a link."""

    default_priority = 1

    def run(self, **_: Any) -> None:
        """Replace the links."""
        for link in list(self.document.findall(addnodes.pending_xref)):
            if link.get("refdomain") in ("cite", "py") or not (words := self._words(link)):
                continue
            text = link_text(words, link["reftype"], link.astext() * bool(link.get("refexplicit")))
            link.replace_self(nodes.inline(text, text))

    def _words(self, link: addnodes.pending_xref) -> Words | None:
        labels: dict[str, Words] = self.config.lifeboot_outside
        target = link["reftarget"].rpartition("/")[2]
        if target in labels:
            return labels[target]
        if any(target.startswith(name.rpartition("/")[2]) for name in self.env.found_docs):
            return None
        return next((labels[key] for key in labels if fnmatchcase(target, key)), None)
