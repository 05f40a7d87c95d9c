"""Bytes to text: the one place that knows about encodings."""

from __future__ import annotations

import codecs

from gf.errors import InputError, Location

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": ("a workbook, a document or a zip archive", "Save it as CSV or plain text."),
    b"\xd0\xcf\x11\xe0": ("a workbook or a document", "Save it as CSV or plain text."),
    b"\x1f\x8b": ("compressed with gzip", "Unpack it first."),
    b"%PDF-": ("a PDF", "Copy its text into a plain text file."),
    b"{\\rtf": ("rich text", "Save it as plain text."),
    b"<!doctype html": ("a web page", "Save the text that it shows as plain text."),
    b"<html": ("a web page", "Save the text that it shows as plain text."),
}


def decode(data: bytes, file: str | None = None) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else in Windows-1252.

    Code pages agree on digits and ASCII signs, so taking the wrong one garbles only comments and titles.
    """
    start = Location(1, 1, file)
    for signature, (kind, remedy) in _NOT_TEXT.items():
        if data[: len(signature)].lower() == signature.lower():
            raise InputError(f"the file is {kind}, not plain text", remedy, start)
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"the file starts as {encoding[:6].upper()} text, but is not that at byte {error.start}"
            raise InputError(cause, "Save it again as UTF-8.", start) from None
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = "".join(map(_decode_line, data.splitlines(keepends=True)))
    if "\0" in text:
        raise InputError("the file holds zero bytes, so it is not plain text", "Save it as UTF-8 text.", start)
    return text.removesuffix("\x1a")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, the zero bytes of ASCII characters give the encoding away.
    sample = data[:4096]
    zeros = tuple(2 * sample[place::4].count(0) > len(sample[place::4]) for place in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get(zeros)  # type: ignore[arg-type]


def _decode_line(line: bytes) -> str:
    """One line at a time, so that a comment pasted from elsewhere does not spoil the arrows of a UTF-8 file."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")
