"""HTML for notebooks. Every text is escaped here."""

from collections.abc import Iterable
from html import escape

MAX_ROWS = 30
_CELL = '<td style="text-align: left; vertical-align: top"><pre style="margin: 0">{}</pre></td>'


def table_html(heading: str, rows: Iterable[Iterable[object]], left_out: int = 0) -> str:
    lines = ("".join(_CELL.format(escape(str(cell))) for cell in row) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    more = f"<p>and {left_out} more</p>" if left_out > 0 else ""
    return f"<p><b>{escape(heading)}</b></p>" + (body and f"<table>{body}</table>") + more
