"""The zip as Python alone builds it, and the manual in it."""

import html
import posixpath
import re
import subprocess
import sys
import zipfile
from urllib.parse import unquote

import pytest

from refract_plugin import __version__

ZIP = f"refract_plugin-{__version__}.zip"


@pytest.fixture(scope="module")
def bare(root, tmp_path_factory):
    """The zip from a Python with no packages, and with no other program at hand."""
    folder = tmp_path_factory.mktemp("bare")
    command = [sys.executable, "-S", "-B", root / "tools" / "build_zip.py", folder]
    subprocess.run(command, env={}, cwd=folder, check=True)
    return folder


def files_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_python_alone_builds_the_wheels_package(bare, dist):
    packed = {name: data for name, data in files_of(bare / ZIP).items() if "/manual/" not in name}
    (wheel,) = dist.glob("*.whl")
    assert packed == {n: data for n, data in files_of(wheel).items() if ".dist-info" not in n}
    assert "refract_plugin/data/climatology.npz" in packed


@pytest.mark.parametrize("built", ["bare", "dist"])
def test_the_manual_mirrors_the_docs_and_its_links_lead_somewhere(built, request, root):
    files = files_of(request.getfixturevalue(built) / ZIP)
    pages = {name: data.decode() for name, data in files.items() if name.endswith(".html")}
    for source in (root / "docs").rglob("*.md"):
        name = source.relative_to(root / "docs").with_suffix(".html").as_posix()
        page, text = pages[f"refract_plugin/manual/{name}"], source.read_text()
        targets = re.findall(r"\]\(([^):]*\.(?:md|png))[#)]", text)
        written = [each for each in targets if (source.parent / each).exists()]
        assert len(re.findall(r'(?:href|src)="', page)) > len(written), name
        assert ("<table>" in page) == ("|---" in text and built == "dist"), name
    for name, page in pages.items():
        for address in re.findall(r'(?:href|src)="([^":]*)"', page):
            path, _, anchor = unquote(html.unescape(address)).partition("#")
            target = posixpath.normpath(posixpath.join(name, "..", path)) if path else name
            assert address and target in files, (name, address)
            assert not anchor or f'id="{anchor}"' in pages[target], (name, address)
