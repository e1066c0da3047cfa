"""The command line: its arguments and its messages."""

import pytest

from so3lib import __main__ as command_line
from so3lib._book import extra, layout
from so3lib._book.build import Site


@pytest.mark.parametrize("command", ["book", "lab"])
def test_a_missing_extra_gives_the_install_line(command, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(extra, "find_spec", lambda name: None)
    assert command_line.main([command, str(tmp_path / "new")]) == 1
    assert extra.install_line() in capsys.readouterr().err
    assert not (tmp_path / "new").exists()


def test_a_file_is_no_folder(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert command_line.main(["book", str(tmp_path / "notes")]) == 1
    assert "is a file" in capsys.readouterr().err


@pytest.mark.parametrize(("words", "folder"), [([], "so3lib-book"), (["mine"], "mine")])
def test_lab_lays_out_the_book_and_passes_options_on(words, folder, tmp_path, monkeypatch):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command_line, "build", lambda folder, fresh: Site(folder / "site", True))
    monkeypatch.setattr(command_line, "open_lab", lambda *arguments: calls.append(arguments))
    command_line.main(["lab", *words, "--port", "8890"])
    [(directory, *_, options)] = calls
    assert (directory, options) == (tmp_path.resolve() / folder, ["--port", "8890"])
    assert (tmp_path / folder / "book" / "references.md").is_file()


def test_damaged_settings_are_named(tmp_path, capsys):
    layout.lay_out(tmp_path, layout.SOURCE)
    (tmp_path / "_config.yml").write_text("title: [unclosed")
    assert command_line.main(["book", str(tmp_path)]) == 1
    assert "_config.yml is not valid YAML" in capsys.readouterr().err


@pytest.mark.parametrize("url", ["/home/me/so3lib", "https://me:secret@example.org/a", "a b"])
def test_an_address_that_cannot_be_published_is_refused(url, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SO3LIB_REPOSITORY", url)
    assert command_line.main(["book", str(tmp_path)]) == 1
    message = capsys.readouterr().err
    assert "SO3LIB_REPOSITORY" in message and url not in message
