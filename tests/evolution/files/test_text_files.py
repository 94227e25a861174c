import pytest

from evolution import InputError
from evolution.files.text import decode, read_text

TEXT = "# Café chair\nstart F(3)\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_is_read_however_it_was_saved(encoding):
    assert decode(TEXT.encode(encoding)) == TEXT


def test_a_picture_is_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")


def test_a_file_past_the_size_is_refused(tmp_path):
    (tmp_path / "big").write_text(TEXT)
    with pytest.raises(InputError, match="larger than 10 bytes"):
        read_text(tmp_path / "big", max_bytes=10)
