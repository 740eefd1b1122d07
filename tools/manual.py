"""The README and docs as the HTML pages that the dialogs' Help buttons open.

With the pure-Python package markdown-it-py they are typeset. Without it the text stays as it was
written, with its headings, links and pictures working.
"""

from __future__ import annotations

import html
import posixpath
import re
import sys
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote, unquote

try:
    from markdown_it import MarkdownIt
except ImportError:
    MarkdownIt = None  # type: ignore[assignment, misc]

FRONT_PAGE = "manual/README.html"
HEADING = re.compile(r"<h([1-6])>(.*?)</h\1>", re.DOTALL)
LINK = re.compile(r'<a href="([^"]*)"[^>]*>(.*?)</a>', re.DOTALL)
PICTURE = re.compile(r'(<img src=")([^"]*)')
WRITTEN_LINK = re.compile(r"`[^`\n]*`|(!?)\[([^\]]*)\]\(([^)\s]+)\)")  # or code, which holds none
PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 60em; margin: 1em auto; padding: 0 1em; }}
table {{ border-collapse: collapse; display: block; overflow-x: auto; margin: 1em 0; }}
th, td {{ border: 1px solid #8886; padding: 0.3em 0.6em; text-align: left; vertical-align: top; }}
code {{ background: #8882; padding: 0.1em 0.25em; }}
pre {{ white-space: pre-wrap; }}
pre code {{ display: block; padding: 0.7em; }}
img {{ max-width: 100%; }}
</style>
</head>
<body>
<nav><a href="{front}">Refract manual</a></nav>
{body}
</body>
</html>
"""


def manual_files(root: Path, docs: list[Path], shipped: Mapping[Path, Path]) -> dict[str, bytes]:
    """The pages and pictures, by their paths within the package.

    Args:
        root: The repository.
        docs: The files in its folder docs.
        shipped: Where its other files lie within the package, so that links can lead to them.
    """
    if MarkdownIt is None:
        print(
            "The manual is plain text. To typeset it: pip install markdown-it-py", file=sys.stderr
        )
    own = {root / "README.md": FRONT_PAGE}
    for path in docs:
        name = path.relative_to(root / "docs").as_posix()
        own[path] = "manual/" + re.sub(r"\.md$", ".html", name)
    places = {**{path: place.as_posix() for path, place in shipped.items()}, **own}
    return {
        place: _page(path, places).encode() if path.suffix == ".md" else path.read_bytes()
        for path, place in own.items()
    }


def _page(source: Path, places: Mapping[Path, str]) -> str:
    def from_here(place: str) -> str:
        return quote(posixpath.relpath(place, posixpath.dirname(places[source])))

    def moved(address: str) -> str | None:
        """An address as it is in the package; None if its file is not there."""
        path, mark, anchor = address.partition("#")
        if not path or ":" in path:
            return address
        place = places.get((source.parent / unquote(html.unescape(path))).resolve())
        return place and from_here(place) + mark + anchor

    def link(match: re.Match[str]) -> str:
        address = moved(match[1])
        return f'<a href="{address}">{match[2]}</a>' if address else match[2]

    text = source.read_text(encoding="utf-8")
    body = _preformatted(text) if MarkdownIt is None else MarkdownIt().enable("table").render(text)
    body = LINK.sub(link, PICTURE.sub(lambda match: match[1] + (moved(match[2]) or ""), body))
    first = HEADING.search(body)
    title = _without_tags(first[2]) if first else source.stem
    return PAGE.format(title=title, front=from_here(FRONT_PAGE), body=_with_anchors(body))


def _with_anchors(body: str) -> str:
    """Give each heading the id that it has on GitHub, which the docs' links use."""
    seen: Counter[str] = Counter()

    def anchored(heading: re.Match[str]) -> str:
        words = html.unescape(_without_tags(heading[2])).strip().lower()
        name = re.sub(r"[^\w\- ]", "", words).replace(" ", "-")
        anchor = f"{name}-{seen[name]}" if seen[name] else name
        seen[name] += 1
        return f'<h{heading[1]} id="{anchor}">{heading[2]}</h{heading[1]}>'

    return HEADING.sub(anchored, body)


def _without_tags(text: str) -> str:
    return re.sub("<[^>]*>", "", text)


def _preformatted(text: str) -> str:
    def linked(match: re.Match[str]) -> str:
        if match[3] is None:
            return match[0]
        if match[1]:
            return f'<img src="{match[3]}" alt="{match[2]}">'
        return f'<a href="{match[3]}">{match[2]}</a>'

    def heading(match: re.Match[str]) -> str:
        return f"</pre><h{len(match[1])}>{match[2]}</h{len(match[1])}><pre>"

    text = html.escape(re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL))
    parts = re.split(r"(?m)^ *```.*\n?", text)  # prose and code, by turns
    parts[::2] = [
        re.sub(r"(?m)^(#{1,6}) +(.*)\n*", heading, WRITTEN_LINK.sub(linked, prose))
        for prose in parts[::2]
    ]
    parts[1::2] = [f"<code>{code}</code>" for code in parts[1::2]]
    return f"<pre>{''.join(parts)}</pre>".replace("<pre></pre>", "")
