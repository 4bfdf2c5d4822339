import pytest

from frictiondb._stages.ingest.errors import SourceError
from frictiondb._stages.ingest.figures import parse_figure
from frictiondb._stages.ingest.readers import read_source
from frictiondb._stages.ingest.readers.text import read_lines

TEXT = "1½-inch pipe, 60 °F\n\nFlow\tLoss\n10\t1.50\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_and_line_ending_gives_the_same_lines(tmp_path, encoding, ending):
    (tmp_path / "a.txt").write_bytes(TEXT.replace("\n", ending).encode(encoding))
    lines = read_source(tmp_path / "a.txt").lines
    assert [(line.number, line.text) for line in lines] == [
        (1, "1½-inch pipe, 60 °F"),
        (3, "Flow\tLoss"),
        (4, "10\t1.50"),
    ]


def test_lines_are_counted_in_line_feeds_only():
    assert [line.number for line in read_lines("a\x0cb\u2028c\nd")] == [1, 2]


def test_markdown_cells_lose_their_markup_and_keep_their_place():
    text = "| <i>1.57</i> |  | **2.0** | $3$ |"
    (line,) = read_lines(f"|---|:-:|--|--|\n{text}")
    assert [(token.text, token.slot) for token in line.tokens] == [("1.57", 0), ("2.0", 2), ("3", 3)]
    assert all(text[token.start : token.end] == token.text for token in line.tokens)


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (bytes(range(256)) * 9, "not a text file")])
def test_an_unreadable_file_is_named_with_its_cause(tmp_path, content, cause):
    (tmp_path / "bad.txt").write_bytes(content)
    with pytest.raises(SourceError, match=f"bad.txt: .*{cause}"):
        read_source(tmp_path / "bad.txt")


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (".0050", ".0050"),
        ("1,728,000", "1728000"),
        ("1 1/2", "1.5"),
        ("2·036", "2.036"),
        ("9.6 ⁴", "9.6"),
        ("−4", "-4"),
    ],
)
def test_figures(text, printed):
    assert parse_figure(text).text == printed


@pytest.mark.parametrize("text", ["", ".", "0.", "1,23", "0,123", "1.2.3", "1e5", "nan", "4 65", "٣", "3/2", "9" * 40])
def test_what_is_not_a_figure(text):
    assert parse_figure(text) is None
