"""What the readers of CSV files and workbooks say they have assumed or left out."""

from __future__ import annotations

from ..tables.phrases import ReaderWording


class FileNotice(ReaderWording):
    """About a folder, a file or a sheet. `rows` and `positions` of columns count from 1."""

    UNFINISHED_SAVE = (
        "A save to {folder} did not finish, so the network from before it was read, from "
        "{backup}. Save again, or delete that folder to read the files beside it."
    )
    MISNAMED_FILE = "{file:quoted} is ignored (did you mean {suggestion}?)."
    MISNAMED_SHEET = "{sheet:quoted} is ignored (did you mean sheet {suggestion}?)."
    SHEET_OF_LINES = "{file} is read; no other sheet lists lines."
    NOT_UTF8 = (
        "{file} is not UTF-8 and was read as Windows-1252, as in {sample!r}. If names look wrong, "
        "save it as UTF-8."
    )
    ZERO_FORMULAS = (
        "{file}: every formula has the saved result 0. Some programs write that without "
        "calculating; if so, open the workbook in a spreadsheet and save it."
    )
    ROWS_ABOVE_HEADER = "{file}: skipped above the header: row {rows:5}."
    ROW_OF_UNITS = "{file}: read as the units of the columns: row {rows}."
    REMARK_ROWS = "{file}: skipped as a remark: row {rows:5}."
    SHORT_ROWS = "{file}: cells missing at the end of row {rows:5} count as empty."
    LONG_ROWS = "{file}: cells to the right of the header are ignored, in row {rows:5}."
    COLUMNS_WITHOUT_HEADING = "{file}: ignored for lack of a heading: column {positions:5}."
