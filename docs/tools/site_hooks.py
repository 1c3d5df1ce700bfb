"""MkDocs hooks that make a site of pages which are written to be read in the repository.

The pages at the repository's top join those under docs/, and the menu follows the tables of
pages in the READMEs. The league's page is built from the committed trials.
"""

import os
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from centrabench.report.league.page import published_page

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
TOP_PAGES = {
    ROOT / "README.md": "index.md",
    ROOT / "CONTRIBUTING.md": "contributing.md",
    ROOT / "CHANGELOG.md": "changelog.md",
}
LEAGUE = "league.html"
LISTED_PAGE = re.compile(r"^\| \[(.+?)\]\((\S+\.md)\) \|", re.MULTILINE)
LOCAL_LINK = re.compile(r"\[([^\[\]]*)\]\((?!\w+:)([^)#\s]+)(#[^)\s]*)?\)")


def on_config(config: MkDocsConfig) -> None:
    config.nav = [{"Overview": "index.md"}, {"The league": LEAGUE}, *menu(ROOT / "README.md")]
    config.watch.extend(map(str, TOP_PAGES))


def on_files(files: Files, config: MkDocsConfig) -> None:
    for path, name in TOP_PAGES.items():
        files.append(File.generated(config, name, abs_src_path=str(path)))
    files.append(File.generated(config, LEAGUE, content=published_page()))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Point links at the pages' places in the site. A link to source code becomes its text."""
    folder = Path(page.file.abs_src_path).resolve().parent

    def moved(link: re.Match[str]) -> str:
        text, path, anchor = link.groups("")
        target = (folder / path).resolve()
        if not target.exists():
            return link[0]  # for MkDocs to report
        if not (place := place_in_site(target)):
            return text
        relative = Path(os.path.relpath(place, Path(page.file.src_uri).parent))
        return f"[{text}]({relative.as_posix()}{anchor})"

    league = Path(os.path.relpath(LEAGUE, Path(page.file.src_uri).parent)).as_posix()
    linked = LOCAL_LINK.sub(moved, markdown)
    return linked.replace("<!-- the site links to the page here -->", f"[Open it here.]({league})")


def menu(readme: Path) -> list[Any]:
    entries = []
    for title, link in LISTED_PAGE.findall(readme.read_text("utf-8")):
        path = readme.parent / link
        place = place_in_site(path)
        is_section = path.name == "README.md"
        entries.append({title: [{"Contents": place}, *menu(path)] if is_section else place})
    return entries


def place_in_site(path: Path) -> str | None:
    if path.is_relative_to(DOCS) and not path.is_relative_to(DOCS / "tools"):
        return path.relative_to(DOCS).as_posix()
    return TOP_PAGES.get(path)
