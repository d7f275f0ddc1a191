"""Files that are no table, named for what they are."""

import re
from collections.abc import Sequence

from ucp_opt.base.errors import ProblemError

_SAVE = "Save it as .xlsx or CSV"
_COPY = "Copy its table into a spreadsheet, and save that as .xlsx or CSV"
_UNPACK = "Unpack it first"
_SIGNATURES = (
    (rb"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password", _SAVE),
    (rb"%PDF-", "a PDF document", _COPY),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _COPY),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a", "a compressed file", _UNPACK),
    (rb"PAR1\x15", "a Parquet file", _SAVE),
    (rb"ARROW1\0", "an Arrow file", _SAVE),
    (rb"SQLite format 3\0", "an SQLite database", _SAVE),
    (rb"\{\\rtf", "an RTF document", _COPY),
)
_OPENINGS = (
    (r"(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html\b|table>\s*<t[rhb])", "an HTML page", _COPY),
    (r"<\?xml|<!--|<[\w:.-]+(?: [^<>]*)?>\s*<", "an XML file", _COPY),
    (r'\{\s*"[^"\n]*"\s*:|\[\s*[\[{]', "a JSON file", _COPY),
    (r"(?:%.*\n\s*)*@relation ", "an ARFF file", _SAVE),
    (r"(?:[^\n]*\n)*?attributes: *\n +\S", "a problem file", "Give the table that it describes"),
)
_MEMBERS = (
    ("content.xml", "an OpenDocument file", _SAVE),
    ("word/document.xml", "a Word document", _COPY),
    ("ppt/presentation.xml", "a PowerPoint presentation", _COPY),
    ("xl/workbook.bin", "a binary .xlsb workbook", _SAVE),
    ("Index/Document.iwa", "an Apple Numbers or Pages file", _SAVE),
)
_OPENING = 2_000  # characters that tell a text's kind


def refuse_other_bytes(data: bytes, name: str) -> None:
    for signature, kind, advice in _SIGNATURES:
        if re.match(signature, data):
            raise ProblemError(f"{name} is {kind}. {advice}")


def refuse_other_text(text: str, name: str) -> None:
    for opening, kind, advice in _OPENINGS:
        if re.match(opening, text[:_OPENING].lstrip(), re.IGNORECASE):
            raise ProblemError(f"{name} is {kind}, and not a CSV file or a workbook. {advice}")


def refuse_other_archive(members: Sequence[str], name: str) -> None:
    for member, kind, advice in _MEMBERS:
        if member in members:
            raise ProblemError(f"{name} is {kind}. {advice}")
    if "[Content_Types].xml" not in members:
        raise ProblemError(f"{name} is a zip archive, and not a workbook. {_UNPACK}")
