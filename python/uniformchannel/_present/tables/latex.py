"""A table in LaTeX, in ASCII alone, which needs only the package booktabs."""

import re
import textwrap
import unicodedata

from .study import Table

_SYMBOLS = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    # After the end of a row, LaTeX would take these for that command's arguments.
    **{mark: f"{{{mark}}}" for mark in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\symbol{34}}",
    "`": r"\`{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    "æ": r"\ae{}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "×": r"$\times$",
    "→": r"$\rightarrow$",
    "²": r"$^2$",
}
# These are Unicode's combining accents, and the command for each.
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True),
)
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
            "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
        ),
        strict=True,
    )
)


def latex(table: Table) -> str:
    rows = [
        " & ".join([_escape(name), *map(_figure, figures)]) + r" \\"
        for name, *figures in zip(*table.columns.values(), strict=True)
    ]
    lines = [
        r"% This table needs \usepackage{booktabs}.",
        r"\begin{table}[htbp]",
        rf"\caption{{{_escape(table.caption)}}}",
        r"\smallskip\footnotesize\setlength{\tabcolsep}{4pt}",
        # The box keeps a table that is wider than the text in the middle of the page.
        r"\makebox[\linewidth]{%",
        rf"\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}",
        r"\toprule",
        " & ".join(map(_heading, table.columns)) + r" \\",
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}}",
        rf"\par\smallskip{{\raggedright {_escape(table.notes)}\par}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _heading(text: str) -> str:
    """Put a heading of several words on two lines, unless its cells are as wide as it is."""
    lines = [text] if "interval" in text else textwrap.wrap(text, 10)
    if len(lines) == 1:
        return _escape(text)
    return r"\shortstack[r]{" + r"\\".join(map(_escape, lines)) + "}"


def _figure(text: str) -> str:
    return "--" if text == "-" else _escape(text).replace("-", "$-$")


def _escape(text: str) -> str:
    escaped = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"([-',])(?=\1)", r"\1{}", escaped)  # LaTeX would join two of these into one.


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"(U+{ord(character):04X})"  # pdflatex stops at a character that its fonts lack.
