"""Tells what kind of file an upload is, by its bytes, and reads it or names it."""

import re

from ...errors import ScenarioError, quoted
from ...files import decode_or_guess, likely_code_pages
from ..findings import Findings, option, refusal
from ..options import Upload
from .cells import Grid, Row
from .delimited import read_delimited
from .html_tables import read_html
from .workbooks import is_workbook, read_workbook

_UNPACK = "Unpack it, and import its tables."
_SAVE = "Save its tables as .xlsx or CSV."
_OTHER_KINDS = {
    rb"7z\xbc\xaf": f"a 7-Zip archive. {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive. {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"a Zstandard archive. {_UNPACK}",
    rb"\x1f\x8b\x08": f"an archive within an archive. {_UNPACK}",
    rb"(?s).{257}ustar[\x00 ]": f"a tar archive. {_UNPACK}",
    rb"PAR1\x15": f"a Parquet file. {_SAVE}",
    rb"SQLite format": f"an SQLite database. {_SAVE}",
    rb"(?s).{4}Standard (Jet|ACE) DB": f"an Access database. {_SAVE}",
    rb"\s*%PDF": "a PDF document, not a table. Export the figures as .xlsx or CSV.",
    rb"MIME-Version:": f"a web archive (MHTML). Open it in a spreadsheet. {_SAVE}",
}
_HTML = re.compile(r"\s*<(?=.*?<?\b(?:html|table|body)\b)", re.I | re.S)
_ACCENTED_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def read_grids(
    upload: Upload, encoding: str | None, max_bytes: int, max_cells: int, findings: Findings
) -> list[Grid]:
    if upload.cells is not None:
        rows = (Row(number, cells) for number, cells in enumerate(upload.cells, start=1))
        return [Grid(upload.name, [row for row in rows if row.filled], role=upload.role)]
    if is_workbook(upload.content):
        return read_workbook(upload, max_bytes, max_cells)
    for mark, kind in _OTHER_KINDS.items():
        if re.match(mark, upload.content[:999]):
            raise refusal(upload.name, f"This is {kind}")
    text = _decoded(upload, encoding, findings)
    start = text[:4000]
    if "schemas-microsoft-com:office:spreadsheet" in start and "<Workbook" in start:
        raise refusal(upload.name, f"This is an XML Spreadsheet 2003. Open it in Excel. {_SAVE}")
    if _HTML.match(start):
        return read_html(upload, text, max_cells)
    if re.match(r'\s*(\{\s*"|\[\s*\{|<\?xml|<!doctype)', start, re.I):
        message = "This is not a table. Save it as CSV or .xlsx, or open it if it is a scenario."
        raise refusal(upload.name, message)
    return [read_delimited(upload, text, max_cells)]


def _decoded(upload: Upload, encoding: str | None, findings: Findings) -> str:
    try:
        text, guess = decode_or_guess(upload.content, encoding)
    except ScenarioError as error:
        raise refusal(upload.name, str(error)) from None
    if guess:
        message = f"{upload.name} is not UTF-8, and was read as {guess}"
        advice = "If names look wrong, set the encoding (--encoding), or save the file as UTF-8."
        guesses = likely_code_pages(upload.content)
        if len(guesses) > 1 and guesses[0].encoding == guess:
            choices = (option(quoted(word), "encoding", page) for page, word in guesses[:4])
            findings.doubt(message, quoted(guesses[0].word), advice, choices)
        else:
            word = _ACCENTED_WORD.search(text[: 2**18])
            findings.say(message, quoted(word[0]) if word else "", advice)
    return text.replace("\x00", "").replace("\ufeff", "").rstrip("\x1a")
