"""TOML as people type it on Windows, turned into TOML as the parser wants it."""

import json
import re

_TOKEN = re.compile(
    r"""
    (?P<verbatim> \#[^\n]* | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''.*?''' | '[^'\n]*' )
    | "" (?P<pasted> [^"\s,\]}\#] [^"\n]* ) ""  # Explorer's "Copy as path" brings its own quotes
    | " (?P<double> (?:\\[^\n]|[^"\\\n])* ) "
    | ["“”„] (?P<curly> [^"“”\n]* ) ["“”]      # also a path that ends in a backslash
    | ['‘’] (?P<curly_single> [^\n]*? ) ['‘’] (?!\w)
    | (?P<space> [\u00a0\u2007\u202f] )
    | (?P<invisible> \u200b | ^```\w*$ )           # the fence comes with text copied from a page
    | (?P<minus> [–−] (?=\d) )
    | (?P<truth> \b(?:True|False|TRUE|FALSE)\b (?![ \t]*=) )
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_DELIBERATE_ESCAPE = re.compile(r'\\(?:[\\"]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')
_CONTROL_ESCAPE = re.compile(r"\\[bfnrt]")
_PATH = re.compile(r"^(?:[A-Za-z]:|\.{1,2}|~|\\)\\|\.[A-Za-z]\w{1,7}\s*$")
_NAME = r"""(?:[\w-]+|"[^"]*"|'[^']*')"""
_DOTTED = rf"{_NAME}(?:\s*\.\s*{_NAME})*"


def mend(text: str) -> str:
    """Straighten curly quotes and keep the backslashes of paths. Every line stays where it was."""
    return _TOKEN.sub(_mended, text)


def key_lines(text: str) -> dict[tuple[str, ...], int]:
    """The line on which each section and key first appears."""
    lines: dict[tuple[str, ...], int] = {}
    section: tuple[str, ...] = ()
    for number, line in enumerate(text.split("\n"), start=1):
        if found := re.match(rf"\s*\[\[?\s*({_DOTTED})\s*\]\]?\s*(?:#|$)", line):
            section = _parts(found[1])
            lines.setdefault(section, number)
        elif found := re.match(rf"\s*({_DOTTED})\s*=", line):
            lines.setdefault(section + _parts(found[1]), number)
    return lines


def _parts(dotted: str) -> tuple[str, ...]:
    return tuple(name.strip("\"'") for name in re.findall(_NAME, dotted))


def _mended(token: re.Match[str]) -> str:
    kind = token.lastgroup or ""
    text = token[kind]
    is_path = kind == "pasted" or (kind == "double" and _backslashes_are_literal(text))
    if is_path or kind in ("curly", "curly_single"):
        return json.dumps(text, ensure_ascii=False)
    return {"space": " ", "invisible": "", "minus": "-", "truth": text.lower()}.get(kind, token[0])


def _backslashes_are_literal(text: str) -> bool:
    """True of 'data\\temperature.csv', which holds no tab; false of 'Draft\\nNot for release'."""
    rest = _DELIBERATE_ESCAPE.sub("", text)
    if "\\" not in rest:
        return False
    return bool(_PATH.search(text)) or "\\" in _CONTROL_ESCAPE.sub("", rest)
