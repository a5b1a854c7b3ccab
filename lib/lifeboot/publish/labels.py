"""Words that stand for a cross-reference where no link is possible."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from lifeboot.errors import DataError
from lifeboot.publish.book import Page
from lifeboot.publish.myst import Block, blocks

# A number, such as "Chapter 7" or "(7.2)", and a title if there is one.
Words = tuple[str, str]


def label_words(pages: Iterable[Page], suffix: str = " of the book") -> dict[str, Words]:
    """Return the words for each label of `pages`; `suffix` follows a number such as (7.2).

    A page that is not written yet gets a pattern, which matches the labels that it may have.
    """
    return {
        label: (number + suffix if is_counted else number, title)
        for page in pages
        for label, (number, title, is_counted) in _labels_of(page, page.prose).items()
    }


def check_labels(pages: Iterable[Page]) -> None:
    """Refuse a label that two pages set, which Sphinx may miss when it reads them side by side."""
    owners: dict[str, Page] = {}
    for page in pages:
        for label in label_words([page]):
            if (owner := owners.setdefault(label, page)) is not page:
                raise DataError(f"{owner.docname} and {page.docname} both set the label {label}.")


@lru_cache(maxsize=256)
def _labels_of(page: Page, prose: str) -> dict[str, tuple[str, str, bool]]:
    """Return each label's number and title, and whether that number is a count within the page."""
    labels, place, target = {}, page.designation, ""
    counts: Counter[str] = Counter()
    for block in _nested_blocks(prose):
        kind = block.name.removeprefix("prf:").removesuffix("-start").title()
        if block.kind == "equation" or (kind == "Math" and block.label):
            counts["Math"] += 1
            labels[block.label] = f"({page.prefix}.{counts['Math']})", "", True
        elif kind == "Exercise" or (block.name.startswith("prf:") and kind != "Proof"):
            counts[kind] += 1
            labels[block.label] = f"{kind} {page.prefix}.{counts[kind]}", "", True
        elif block.kind == "heading":
            labels[target] = place, block.text, False
        else:
            labels[block.label] = place, "", False
        target = block.label if block.kind == "target" else ""
    labels.pop("", None)
    labels[page.name] = place, page.title if page.number else "", False
    if not page.path.exists():
        labels[f"{page.name}-*"] = labels[page.name]
    return labels


def _nested_blocks(markdown: str) -> Iterator[Block]:
    for block in blocks(markdown):
        yield block
        if block.kind == "directive":
            yield from _nested_blocks(block.text)


def link_text(words: Words, role: str, explicit: str = "") -> str:
    """Return what a role prints; `explicit` is its own text, if it has one."""
    number, title = words
    digits = number.removesuffix(" of the book").split()[-1]
    explicit = explicit.replace("%s", digits).replace("{number}", digits)
    return explicit or (f"“{title}” ({number})" if title and role != "numref" else number)
