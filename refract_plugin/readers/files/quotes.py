"""Quotation marks in delimited text: those that hold line breaks, and those that quote nothing."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

LINE_BREAK = "\x1e"  # stands for one inside a quoted cell
LONGEST_CELL = 20_000
LINES_COUNTED = 200  # to find how many cells a row has
QUOTED = re.compile(rb'(?<![^,;\t|\n]) *"[^"]*(?:""[^"]*)*(?:"(?= *[,;\t|\n])|(?P<open>\Z))')
DITTOS = (b'"', b'""""', "\u3003".encode())  # as typed, as a spreadsheet saves it, and Unicode's
LONE_QUOTE = re.compile(rb'(?<![^,;\t|\n]) *(?:"(?:""")?|\xe3\x80\x83) *(?![^,;\t|\n])')


def one_line_each(pieces: Iterator[bytes], doubts: list[str]) -> Iterator[bytes]:
    """The pieces, with LINE_BREAK for the line breaks in quoted cells, and ditto marks filled in.

    >>> list(one_line_each(iter([b'1,2\\n"a\\n', b'b",3\\n']), []))
    [b'1,2\\n', b'"a\\x1eb",3\\n']
    """
    rest, lines = b"", 0
    for piece in pieces:
        text, rest = rest + piece, b""
        if (b'"' in text or DITTOS[2] in text) and (_has_open_line(text) or _has_ditto(text)):
            mended = _mend_quotes(text, lines, doubts)
            lines += text.count(b"\n")
            text = QUOTED.sub(_fold_line_breaks, mended)
            last = list(QUOTED.finditer(text, max(len(text) - LONGEST_CELL, 0)))[-1:]
            if last and last[0]["open"] is not None:
                cut = text.rfind(b"\n", 0, last[0].start()) + 1
                text, rest = text[:cut], text[cut:]
                lines -= rest.count(b"\n")
        else:
            lines += text.count(b"\n")
        if text:
            yield text
    if rest:
        yield rest


def _has_ditto(text: bytes) -> bool:
    signs = [
        sign + b'"' + other for sign in (b",", b";", b"\t", b"|", b" ") for other in (sign, b"\n")
    ]
    return any(each in text for each in (*signs, *DITTOS[1:])) and bool(LONE_QUOTE.search(text))


def _has_open_line(text: bytes) -> bool:
    characters = np.frombuffer(text, np.uint8)
    quotes, ends = (np.flatnonzero(characters == ord(sign)) for sign in '"\n')
    return bool((np.searchsorted(quotes, ends) % 2).any())


def _fold_line_breaks(cell: re.Match[bytes]) -> bytes:
    return cell[0] if cell["open"] is not None else cell[0].replace(b"\n", LINE_BREAK.encode())


def _mend_quotes(text: bytes, lines_before: int, doubts: list[str]) -> bytes:
    """The text without the marks that would put whole rows into one cell.

    A mark that is alone in its cell repeats the cell above. Any other is part of its cell's text.

    >>> _mend_quotes(b'1,2,a\\n3,",b\\n4,","\\n', 0, [])
    b'1,2,a\\n3,2,b\\n4,2,b\\n'
    """
    lines = text.split(b"\n")
    separator, width = _usual_row(lines)
    above, is_open, has_rows = [b""] * width, False, lines_before > 0
    for number, line in enumerate(lines):
        if is_open:
            is_open = line.count(b'"') % 2 == 0
            continue
        cells, below = _split(line, separator), lines[number + 1 : number + 2]
        loose = [place for place, cell in enumerate(cells) if _is_loose(cell.strip())]
        sizes = [len(cells), len(_split(below[0], separator)) if b"".join(below) else width]
        # Rows may leave out their last cells. Only for dittos is that told from a broken cell.
        least = width // 2 + 1 if all(cells[place].strip() in DITTOS for place in loose) else width
        if loose and least <= min(sizes) <= max(sizes) <= width and has_rows:
            for place in loose:
                if is_ditto := cells[place].strip() in DITTOS:
                    cells[place] = above[place]
                else:
                    cells[place] = b'"%s"' % cells[place].strip().replace(b'"', b'""')
                if len(doubts) < 5 and not (is_ditto and any("ditto" in each for each in doubts)):
                    doubts.append(_doubt(is_ditto, lines_before + number + 1))
            lines[number] = separator.join(cells)
        else:
            is_open = bool(loose) and line.count(b'"') % 2 == 1
        has_rows |= len(cells) == width and not loose
        if width / 2 < len(cells) <= width and any(re.match(rb"\W*\d", cell) for cell in cells):
            above = cells + [b""] * (width - len(cells))
    return b"\n".join(lines)


def _doubt(is_ditto: bool, line: int) -> str:
    if is_ditto:
        return (
            f"a lone quotation mark, as in line {line}, is taken as a ditto mark for the cell above"
        )
    return f"a quotation mark in line {line} is not closed there, and is taken as text"


def _usual_row(lines: list[bytes]) -> tuple[bytes, int]:
    """The separator that most lines have equally often, and the number of cells that it gives."""
    some = [line for line in lines[:LINES_COUNTED] if line.strip()]
    shapes = Counter(
        (separator, width)
        for separator in (b"\t", b";", b"|", b",")
        for width in (len(_split(line, separator)) for line in some)
        if width > 1
    )
    return max(shapes, key=shapes.__getitem__, default=(b",", 0))


def _split(line: bytes, separator: bytes) -> list[bytes]:
    """A line's cells. Only a quoted text that ends in the line may hold the separator."""
    if b'"' not in line:
        return line.split(separator)
    sign = re.escape(separator)
    quoted = rb' *"(?! *%s)(?:[^"]|"")*(?<!%s)" *' % (sign, sign)
    return re.findall(rb"(%s|[^%s]*)%s" % (quoted, sign, sign), line + separator)


def _is_loose(cell: bytes) -> bool:
    return cell in DITTOS or (cell.startswith(b'"') and cell.count(b'"') % 2 == 1)
