"""The build and the tests share one cache of the chapters' outputs."""

from booktools.execution import cache_folder


def test_the_cache_does_not_depend_on_what_has_been_imported(tmp_path, monkeypatch):
    before = cache_folder()
    (record := tmp_path / "carried-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Name: carried\nVersion: 1.0\n", encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)  # as setuptools does with the libraries that it carries
    assert cache_folder() == before
