"""Laying out the chapters brings them up to date and never costs a reader an edit."""

import pytest

from so3lib._book.layout import default_directory, lay_out, pages_left_out

CHAPTER = "book/01-circle.md"


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "source"
    for name in ("_config.yml", "_toc.yml", CHAPTER, "book/.ipynb_checkpoints/old.md"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("first edition")
    return folder


@pytest.fixture
def reader(tmp_path, source):
    folder = tmp_path / "my notes" / "böok"
    assert lay_out(folder, source) == []
    return folder


def test_sources_are_copied_without_checkpoints(reader):
    assert (reader / "_toc.yml").is_file()
    assert [path.name for path in (reader / "book").iterdir()] == ["01-circle.md"]


def test_an_upgrade_replaces_only_untouched_files(source, reader):
    (reader / CHAPTER).write_text("my notes")
    for edition in ("second edition", "third edition"):
        for name in (CHAPTER, "_toc.yml"):
            (source / name).write_text(edition)
        assert lay_out(reader, source) == [CHAPTER]
        assert (reader / CHAPTER).read_text() == "my notes"
        assert (reader / "_toc.yml").read_text() == edition


def test_an_edited_chapter_that_an_upgrade_renames_is_kept_and_named(source, reader):
    (reader / CHAPTER).write_text("my notes")
    (source / CHAPTER).rename(source / "book/02-circle.md")
    kept = lay_out(reader, source)
    assert kept == [CHAPTER]
    assert (reader / CHAPTER).read_text() == "my notes"
    (reader / "site/book").mkdir(parents=True)
    (reader / "site/book/02-circle.html").touch()
    assert pages_left_out(reader / "site", kept, source) == [CHAPTER]


def test_a_deleted_chapter_comes_back(source, reader):
    (reader / CHAPTER).unlink()
    lay_out(reader, source)
    assert (reader / CHAPTER).read_text() == "first edition"


def test_unchanged_files_are_not_written_again(source, reader):
    written = (reader / CHAPTER).stat().st_mtime_ns
    lay_out(reader, source)
    assert (reader / CHAPTER).stat().st_mtime_ns == written


@pytest.mark.parametrize("damage", ["", "{", "7"])
def test_with_a_damaged_record_every_difference_is_kept(source, reader, damage):
    (reader / ".so3lib-book.json").write_text(damage)
    (source / CHAPTER).write_text("second edition")
    assert lay_out(reader, source) == [CHAPTER]


def test_the_source_itself_is_left_alone(source):
    before = sorted(source.rglob("*"))
    assert lay_out(source, source) == []
    assert sorted(source.rglob("*")) == before


def test_another_site_is_refused(source, tmp_path):
    (tmp_path / "_config.yml").write_text("title: my blog")
    with pytest.raises(FileExistsError, match="another site"):
        lay_out(tmp_path, source)
    assert not (tmp_path / "book").exists()


def test_the_default_folder_is_this_one_only_if_it_holds_the_book(reader, monkeypatch):
    monkeypatch.chdir(reader)
    assert default_directory().resolve() == reader.resolve()
    monkeypatch.chdir(reader.parent)
    assert default_directory().name == "so3lib-book"
