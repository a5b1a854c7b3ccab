"""Turn the outputs of `lifeboot.display.page` into numbered figures and tables.

MyST-NB finds `Renderer` through an entry point.
"""

from dataclasses import replace

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer


class Renderer(NbElementRenderer):
    """Renders outputs that carry ``lifeboot`` metadata; leaves the rest to MyST-NB."""

    def render_mime_type(self, data: MimeData) -> list[nodes.Element]:
        """Return the nodes for one form of one output."""
        marks = data.output_metadata.get("lifeboot", {})
        match marks.get("role"), data.mime_type:
            case None | "defaults", _:
                return super().render_mime_type(data)
            case "figure", "image/png":
                (image,) = self.render_image(data)
                image["alt"] = marks["alt"]
                live = [nodes.raw("", marks["live"], format="html")] if "live" in marks else []
                return [self._figure(data, image, *live)]
            case "figure", "text/html":  # a live figure that brings its own script
                return [self._figure(data, nodes.raw("", data.string, format="html"))]
            case "table", "text/markdown":
                text, _, body = data.string.partition("\n\n")
                (table,) = self.render_markdown(replace(data, content=body))
                if text:
                    table.insert(0, nodes.title("", "", *self._inline(data, text)))
                table["classes"] += ["folded"] if marks["fold"] else []
                return [table]
            case _:
                return []

    def _figure(self, data: MimeData, *content: nodes.Element) -> nodes.figure:
        caption = self._inline(data, data.output_metadata["lifeboot"]["caption"])
        return nodes.figure("", *content, nodes.caption("", "", *caption))

    def _inline(self, data: MimeData, markdown: str) -> list[nodes.Element]:
        return list(self.render_markdown_inline(replace(data, content=markdown)))
