"""What MkDocs calls while it builds the site. Each warning fails the build."""

import html
import json
import logging
import re
from pathlib import Path
from typing import Any

from mkdocs.plugins import event_priority

from ganad_keras.course.teaching.equations import TeXError, mathml

_LOG = logging.getLogger("mkdocs.site")
_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_CODE = re.compile(r"<(code|math)\b.*?</\1>", re.DOTALL)
_UNREAD_TEX = re.compile(r"\$\$.*|\$[^$\n]*\\[A-Za-z].*")
# Members that the package's own classes call on each other.
_INTERNAL = """
    links play_round make_train_function compile_from_config reset_metrics compute_metrics
    get_metrics_result samples decay make_optimizer make_discriminator judge_pairs generate_both
    corrupt scoring_batch remember evidence schedule rebuild_loss outputs bottleneck rounds
    rows_per_step unroll resolved unread choose_window settings_around link lstm
"""
_SCRIPT = """\
// A page opened from disk may not load a worker from a file, so the search's code comes as text.
if (location.protocol === "file:") {{
  const source = URL.createObjectURL(new Blob([{source}], {{type: "text/javascript"}}));
  window.Worker = class extends Worker {{ constructor() {{ super(source); }} }};
}}
"""


@event_priority(100)
def on_config(config: Any) -> None:
    """Keep the members that are no promise out of the API reference."""
    options = config.plugins["mkdocstrings"].config.handlers["python"]["options"]
    options["filters"].append(f"!^({'|'.join(_INTERNAL.split())})$")


def on_page_content(content: str, *, page: Any, **_: Any) -> str:
    """Turn the page's TeX into MathML."""

    def convert(found: re.Match[str]) -> str:
        tag, tex = found[1], html.unescape(found[2])
        try:
            return f'<{tag} class="equation">{mathml(tex, block=tag == "div")}</{tag}>'
        except TeXError as error:
            _LOG.warning("%s has bad TeX (%s): %s", page.file.src_uri, error, tex)
            return ""

    content = _EQUATION.sub(convert, content)
    for text in _UNREAD_TEX.findall(_CODE.sub("", content)):
        _LOG.warning(
            "%s has TeX that was taken for text. Put blank lines around $$...$$, and no space "
            "just inside $...$: %s",
            page.file.src_uri,
            text,
        )
    return content


def on_post_build(*, config: Any) -> None:
    """Let the search work without a server."""
    assets = Path(config.site_dir) / "assets"
    (worker,) = assets.glob("javascripts/workers/search.*.min.js")
    script = _SCRIPT.format(source=json.dumps(worker.read_text(encoding="utf-8")))
    (assets / "iframe-worker.js").write_text(script, encoding="utf-8")
