"""The manual's Markdown pages, as HTML and as sections to search. No Qt here."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

from deviz.support import folders

FIRST_PAGE = "index.md"
_MAX_HITS = 40


@dataclass(frozen=True)
class Section:
    link: str  # such as window.md#runs
    title: str
    page_title: str
    text: str


@dataclass(frozen=True)
class ManualPage:
    name: str
    html: str
    sections: tuple[Section, ...]

    @property
    def title(self) -> str:
        return self.sections[0].title


def anchor(heading: str) -> str:
    """As GitHub makes them, so that one link works there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@cache
def pages() -> dict[str, ManualPage]:
    """In the order in which the first page names them."""
    folder = folders.manual_folder()
    linked = re.findall(r"\]\(([\w-]+\.md)", (folder / FIRST_PAGE).read_text("utf-8"))
    return {name: _read(folder / name) for name in dict.fromkeys([FIRST_PAGE, *linked])}


def search(query: str) -> list[Section]:
    """The sections that have all the words, those with them in the heading first."""
    words = query.casefold().split()

    def score(section: Section) -> tuple[int, bool, int]:
        title, text = section.title.casefold(), section.text.casefold()
        return sum(w in title for w in words), " ".join(words) in text, sum(map(text.count, words))

    found = [
        section
        for page in pages().values()
        for section in page.sections
        if words and all(word in section.text.casefold() for word in words)
    ]
    return sorted(found, key=score, reverse=True)[:_MAX_HITS]


def _read(path: Path) -> ManualPage:
    markdown = MarkdownIt().enable("table")
    tokens = markdown.parse(path.read_text("utf-8"))
    texts: list[list[str]] = []  # a section's heading, then its paragraphs
    for place, token in enumerate(tokens):
        if token.type == "heading_open":
            texts.append([])
            token.attrSet("id", anchor(tokens[place + 1].content))
        elif token.type in ("inline", "fence"):
            texts[-1].append("".join(piece.content for piece in token.children or [token]))
    sections = (
        Section(f"{path.name}#{anchor(text[0])}", text[0], texts[0][0], " ".join(text))
        for text in texts
    )
    return ManualPage(
        path.name, markdown.renderer.render(tokens, markdown.options, {}), tuple(sections)
    )
