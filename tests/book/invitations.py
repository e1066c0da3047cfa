"""The changes that a chapter invites, in lines such as `days = 250  # try 125 or 500`."""

import ast
import re

import jupytext
from nbformat.v4 import new_code_cell

from so3lib._book import claims
from tests.book.pages import evaluated_in, source

INVITATION = re.compile(r"^(\w+) = (.+?)  # try (.+) or (.+)$", re.MULTILINE)
HIDDEN = {"hide-cell", "hide-input", "remove-cell", "remove-input"}
_OWN_SCOPE = (ast.FunctionDef, ast.Lambda, ast.comprehension)


def is_claims(cell):
    return cell.source.startswith(claims.OPENING)


def is_hidden(cell):
    return bool(HIDDEN & set(cell.metadata.get("tags", [])))


def cells_of(name):
    return jupytext.reads(source(name), "md:myst").cells


def code_of(name):
    """The code cells that reach the page's notebook."""
    return [cell for cell in cells_of(name) if cell.cell_type == "code" and not is_claims(cell)]


def assigned(node):
    """The page's own names that this code assigns, once for each time."""
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif isinstance(node, ast.FunctionDef):
        yield node.name
    if not isinstance(node, _OWN_SCOPE):
        for child in ast.iter_child_nodes(node):
            yield from assigned(child)


def accept(cells, choice):
    """Put the first (0) or the second (1) value of every invitation in place."""
    for cell in cells:
        cell.source = INVITATION.sub(lambda line: f"{line[1]} = {line[3 + choice]}", cell.source)


def with_numbers_of_the_prose(name, code):
    """A notebook's code cells, and among them a cell for each number that the prose computes."""
    opening, *rest = code
    cells, waiting = [opening], iter(rest)
    for cell in cells_of(name):
        if cell.cell_type != "code":
            cells += [new_code_cell(f"({each})") for each in evaluated_in(cell.source)]
        elif not is_claims(cell):
            cells.append(next(waiting))
    return cells
