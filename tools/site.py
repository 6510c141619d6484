"""Build the site from the stored notebooks, the docs and the docstrings. Nothing is run."""

import logging
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer
from mkdocs.commands.build import build as build_with_mkdocs
from mkdocs.config import load_config
from mkdocs.exceptions import Abort

from tools.lessons.files import ROOT
from tools.site_pages import gather

SITE = ROOT / "site"


def build() -> None:
    """Build the site in site/. A broken link or anchor, or bad TeX, fails the build."""
    logging.basicConfig(format="%(message)s", level=logging.WARNING)
    with tempfile.TemporaryDirectory() as pages:
        gather(Path(pages))
        try:
            render(Path(pages), SITE)
        except Abort as failure:
            typer.echo(failure.message, err=True)
            raise typer.Exit(1) from None
    typer.echo(f"Open {SITE / 'index.html'}")


def render(pages: Path, out: Path, **settings: Any) -> None:
    """Run MkDocs on a folder of pages. Raises `Abort` after any warning."""
    config = load_config(
        str(ROOT / "mkdocs.yml"), docs_dir=str(pages), site_dir=str(out.resolve()), **settings
    )
    config.nav = expand(config.nav, pages, set(_names(config.nav)))
    config.plugins.on_startup(command="build", dirty=False)
    try:
        build_with_mkdocs(config)
    finally:
        config.plugins.on_shutdown()


def expand(nav: list[Any], pages: Path, named: set[str]) -> list[Any]:
    """Put in place of each pattern the pages that match it and are not `named`."""
    entries: list[Any] = []
    for entry in nav:
        if isinstance(entry, dict):
            ((title, inside),) = entry.items()
            if inside := inside if isinstance(inside, str) else expand(inside, pages, named):
                entries.append({title: inside})
        elif "*" in entry:
            found = {page.relative_to(pages).as_posix() for page in pages.glob(entry)}
            entries += sorted(found - named)
        else:
            entries.append(entry)
    return entries


def _names(nav: Any) -> Iterator[str]:
    if isinstance(nav, str):
        yield nav
    else:
        for entry in nav.values() if isinstance(nav, dict) else nav:
            yield from _names(entry)


if __name__ == "__main__":
    typer.run(build)
