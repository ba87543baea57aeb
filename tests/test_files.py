import os
import unicodedata

import pytest

from spexpert import SpexpertError, files

TEXT = "0.1 0.2 が\nざっし、音声\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc_jp"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert files.read_text(tmp_path / "a") == TEXT


def test_decomposed_kana_are_composed():
    assert files.decode_text(unicodedata.normalize("NFD", TEXT).encode(), "a") == TEXT


@pytest.mark.parametrize(("content", "cause"), [(None, "no such file"), (b"RIFF\x01\0\0\0WAVE", "not text")])
def test_unreadable_text_names_file_and_cause(tmp_path, content, cause):
    if content:
        (tmp_path / "a.lab").write_bytes(content)
    with pytest.raises(SpexpertError, match=rf"a\.lab: {cause}"):
        files.read_text(tmp_path / "a.lab")


def test_huge_text_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LARGEST_TEXT_BYTES", 4)
    (tmp_path / "a").write_text("12345")
    with pytest.raises(SpexpertError, match="too large"):
        files.read_text(tmp_path / "a")


def test_a_file_is_overwritten_only_when_asked(tmp_path):
    path = tmp_path / "new" / "a.txt"
    files.write_atomically(path, "あ", overwrite=False)
    with pytest.raises(SpexpertError, match="--force"):
        files.write_atomically(path, "b", overwrite=False)
    assert path.read_bytes() == "あ".encode()
    path.chmod(0o640)
    files.write_atomically(path, b"c", overwrite=True)
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"c", 0o640)


@pytest.mark.parametrize(
    ("fault", "raised"), [(OSError(28, "No space left"), SpexpertError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, fault, raised):
    def fail(descriptor):
        raise fault

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        files.write_atomically(tmp_path / "a", "new", overwrite=True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_writing_through_a_link_keeps_the_link(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "link").symlink_to("real")
    files.write_atomically(tmp_path / "link", "new", overwrite=True)
    assert (tmp_path / "link").is_symlink() and (tmp_path / "real").read_text() == "new"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("かさ", "utf-16-le"),
        ("か　さ　", "utf-16-le"),
        ("1000 2000 a\n", "utf-16-be"),
        ("ｶﾞｯｺｳﾍ", "cp932"),
        ("音声", "euc_jp"),
        ("がっこう\n", "iso2022_jp"),
    ],
)
def test_short_texts_that_look_like_another_encoding(text, encoding):
    assert files.decode_text(text.encode(encoding), "a") == text


FOREIGN = [
    ("Привет, как дела сегодня", "cp1251"), ("мама", "cp1251"), ("ДОМ", "cp1251"), ("тишина", "koi8_r"),
    ("我们在这里学习语音", "gbk"), ("静音", "gbk"), ("語音標註與學習", "big5"), ("안녕하세요 여러분", "cp949"),
    ("かさをさす", "cp949"), ("部屋がっこう", "cp949"), ("déjà", "cp1252"), ("it’s", "cp1252"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "encoding"), FOREIGN)
def test_another_code_page_is_never_taken_for_japanese_in_silence(text, encoding, caplog):
    try:
        files.decode_text(f"0.1 0.2 {text} x\n".encode(encoding), "a")
    except SpexpertError as error:
        assert "UTF-8" in str(error)
    else:
        assert "save it as UTF-8" in caplog.text


def test_russian_is_refused():
    with pytest.raises(SpexpertError, match="a: not Japanese text"):
        files.decode_text("мама дома надела ".encode("cp1251"), "a")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("開始,終了,音素", "cp932"),
        ("今日は晴れ", "cp932"),
        ("今日は晴れ", "euc_jp"),
        ("曖昧な話", "euc_jp"),
        ("ａ　ｉ", "cp932"),
    ],
)
def test_plain_japanese_draws_no_warning(text, encoding, caplog):
    assert (files.decode_text(text.encode(encoding), "a"), caplog.text) == (text, "")
