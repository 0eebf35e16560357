"""A section of the text as the MiniZinc IDE shows it: HTML, in a message of a JSON stream."""

import json
import re
from html import escape
from pathlib import Path


def ide_message(lines: list[str], files: list[str]) -> str:
    """Each `FILE:LINE` becomes a link, which the IDE follows to that line of its editor."""
    text = "\n".join(lines).strip("\n")
    names = "|".join(map(re.escape, sorted(files, key=len, reverse=True)))
    pieces = re.split(rf"({names}):(\d+)", text) if files else [text]
    html = escape(pieces[0])
    for file, line, rest in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        link = Path(file).absolute().as_uri().replace("file", "err", 1) + f"?line={line}&column=1"
        html += f'<a href="{escape(link)}">{escape(file)}:{line}</a>{escape(rest)}'
    output = {"html": f"<pre>{html}</pre>", "raw": text + "\n"}
    return json.dumps({"type": "solution", "output": output, "sections": ["html", "raw"]})
