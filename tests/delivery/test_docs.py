import subprocess


def test_the_algorithm_reference_is_current(root, tmp_path):
    subprocess.run([root / "tools" / "write", "reference", tmp_path / "page.md"], check=True)
    assert (tmp_path / "page.md").read_text() == (root / "docs" / "algorithms.md").read_text()
