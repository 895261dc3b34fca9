import pytest

from windlib.commands import refresh


def test_an_edit_saved_during_the_run_is_kept(tmp_path, monkeypatch):
    path = tmp_path / "01_mine.ipynb"
    path.write_text("earlier")
    monkeypatch.setattr(refresh, "find_notebooks", lambda *names: [path])
    monkeypatch.setattr(refresh, "reproduce", lambda *args, **options: path.write_text("edited"))
    with pytest.raises(SystemExit, match=r"01_mine\.ipynb was saved during the run"):
        refresh.refresh("01")
    assert path.read_text() == "edited"
