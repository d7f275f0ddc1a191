import codecs
import os
import stat
from pathlib import Path

import pytest

from ucp_opt import ProblemError, UCPWarning
from ucp_opt.base import limits
from ucp_opt.io.text.encodings import decode
from ucp_opt.io.text.files import read_text, typed_path, write_atomically

TEXT = "name,price\nCafé,5 €\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_reads_the_same_however_saved(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding), "t") == TEXT


def test_a_code_page_is_never_guessed_in_silence():
    with pytest.warns(UCPWarning, match='t:2: not UTF-8, so read as cp1252, as in "Café,5 €"'):
        assert decode(TEXT.encode("cp1252"), "t") == TEXT


@pytest.mark.parametrize(
    ("word", "page"),
    [("цена", "cp1251"), ("łódź", "cp1250"), ("価格", "cp932"), ("τιμή", "cp1253")],
)
def test_expected_words_tell_the_code_page(word, page):
    text = f"name,{word.upper()}\n"
    with pytest.warns(UCPWarning):
        assert decode(text.encode(page), "t", expected=["name", word]) == text


def test_a_mark_outranks_the_stated_encoding():
    assert decode(codecs.BOM_UTF8 + TEXT.encode(), "t", "cp1250") == TEXT


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (TEXT.encode() + b"x\xff\n", None, "t:3: not UTF-8"),
        (b"a\nb\0c\n", None, "t:2: this is not text"),
        (b"a", "klingon", 'no encoding "klingon"'),
        (b"a", "hex", 'no encoding "hex"'),
    ],
)
def test_what_is_not_text_is_refused(data, encoding, message):
    with pytest.raises(ProblemError, match=message):
        decode(data, "t", encoding)


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "dinner.yaml").touch()
    with pytest.raises(ProblemError, match=r'no such file.*did you mean "dinner\.yaml"'):
        read_text(tmp_path / "diner.yaml")
    with pytest.raises(ProblemError, match="cannot read it"):
        read_text(tmp_path)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(ProblemError, match="100,000,001 bytes, and the limit is 100,000,000"):
        read_text(tmp_path / "huge")


def test_a_path_may_be_typed_on_windows(tmp_path):
    assert typed_path("data\\cars.csv", tmp_path) == tmp_path / "data" / "cars.csv"
    assert typed_path("~/cars.csv", tmp_path) == Path.home() / "cars.csv"


def test_a_failed_write_keeps_the_old_content(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "answers.yaml"
    write_atomically(path, "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ProblemError, match="no space left"):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_writing_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, "é")
    assert link.is_symlink()
    assert real.read_bytes() == b"\xc3\xa9"
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


@pytest.mark.parametrize("has_links", [True, False])
def test_overwriting_can_be_forbidden(tmp_path, monkeypatch, has_links):
    def no_link(*_):
        raise PermissionError

    if not has_links:
        monkeypatch.setattr(os, "link", no_link)
    path = tmp_path / "p.yaml"
    write_atomically(path, "first", overwrite=False)
    with pytest.raises(ProblemError, match="already exists"):
        write_atomically(path, "second", overwrite=False)
    assert path.read_text() == "first"
    assert list(tmp_path.iterdir()) == [path]
