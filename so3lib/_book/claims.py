"""Run, in the build's kernel, the assertions that guard a page's prose about its own example.

They stand in cells that open with `OPENING`. Such a cell reaches neither the site nor a notebook,
so it must leave the later cells as they would be without it, and never stop the page.
"""

import ast
import json
import re
from typing import Any

from numpy.random import Generator

OPENING = "# Claims in the text\n"


def divert(lines: list[str]) -> list[str]:
    """An IPython input transformer, which hands a cell of claims to `check`."""
    if lines[:1] != [OPENING]:
        return lines
    return [f"__import__('so3lib')._book.claims.check({''.join(lines)!r}, globals())\n"]


def check(source: str, page: dict[str, Any]) -> None:
    """Run each statement. Then print, as JSON, the line and the verdict of each that failed."""
    names, failures = dict(page), []
    draws = [(x, x.bit_generator.state) for x in page.values() if isinstance(x, Generator)]
    for statement in ast.parse(source).body:
        try:
            exec(compile(ast.Module([statement], []), "<claims>", "exec"), names)
        except Exception as error:
            failures.append((statement.lineno, _verdict(statement, error)))
    for generator, state in draws:
        generator.bit_generator.state = state
    print(f"\n{json.dumps(failures)}")


def failures_in(printed: str) -> list[tuple[int, str]]:
    """Read back the report of `check`, from among all that a cell of claims printed."""
    reports = re.findall(r"(?m)^\[\[\d.*\]\]$", printed)
    return [failure for report in reports for failure in json.loads(report)]


def _verdict(statement: ast.stmt, error: Exception) -> str:
    if isinstance(error, AssertionError):
        return f"A claim in the text no longer holds: {str(error) or ast.unparse(statement)}"
    words = [node.msg for node in ast.walk(statement) if isinstance(node, ast.Assert) and node.msg]
    claim = "; ".join(ast.unparse(each).strip("'\"") for each in words) or ast.unparse(statement)
    return f"A claim in the text could not be checked ({error!r}): {claim}"
