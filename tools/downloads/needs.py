"""Finds the statements of omitted cells that the remaining cells cannot do without."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping


def needed(cells: Mapping[int, str], shown: Collection[int]) -> dict[int, str]:
    """For each cell not shown, the part of it on which those shown depend, if any."""
    statements = [(cell, each) for cell, code in cells.items() for each in ast.parse(code).body]
    depends = _dependencies(statement for _, statement in statements)
    kept = {n for n, (cell, _) in enumerate(statements) if cell in shown}
    for n in reversed(range(len(statements))):
        if n in kept:
            kept |= depends[n]
    parts = defaultdict[int, list[str]](list)
    for cell, statement in (statements[n] for n in sorted(kept)):
        if cell not in shown:
            first = min(n.lineno for n in [statement, *getattr(statement, "decorator_list", [])])
            parts[cell] += cells[cell].split("\n")[first - 1 : statement.end_lineno]
    return {cell: "\n".join(lines) for cell, lines in parts.items()}


def _dependencies(statements: Iterable[ast.stmt]) -> list[set[int]]:
    """For each statement, the earlier ones that may have made the values it reads."""
    makers = defaultdict[str, set[int]](set)
    on_call = defaultdict[str, set[str]](set)  # a function looks names up when it is called
    depends = []
    for n, statement in enumerate(statements):
        names = _Names([statement])
        reads = names.read | names.read_on_call
        while more := {name for each in reads for name in on_call[each]} - reads:
            reads |= more
        depends.append({maker for name in reads for maker in makers[name]})
        later = names.read_on_call.union(*(on_call[name] for name in reads))
        for name in names.bound:
            makers[name], on_call[name] = set(), set()
        for name in names.changed:
            makers[name].add(n)
            on_call[name] |= later
    return depends


class _Names(ast.NodeVisitor):
    """What some code does with the names of its scope, followed in the order of execution."""

    def __init__(self, code: Iterable[ast.AST], given: Iterable[str] = ()) -> None:
        self.read: set[str] = set()  # before the code has bound them
        self.read_on_call: set[str] = set()
        self.bound = set(given)  # for certain
        self.changed: set[str] = set()  # perhaps bound, or altered in place
        self._follow(code)

    def _follow(self, code: Iterable[ast.AST | None]) -> None:
        for node in filter(None, code):
            self.visit(node)

    def _bind(self, name: str) -> None:
        self.bound.add(name)
        self.changed.add(name)

    def _alter(self, node: ast.expr) -> None:
        while isinstance(node, ast.Attribute | ast.Subscript):
            node = node.value
        if isinstance(node, ast.Name):
            self.read |= {node.id} - self.bound
            self.changed.add(node.id)

    def visit(self, node: ast.AST) -> None:
        match node:
            case ast.Name(name, ast.Load()):
                self.read |= {name} - self.bound
            case ast.Name(name):
                self._bind(name)
            case ast.alias(name, alias):
                self._bind(alias or name.partition(".")[0])
            case ast.Assign(targets, value):
                self._follow([value, *targets])
            case ast.AnnAssign(target, _, value) | ast.NamedExpr(target, value):
                self._follow([value, target])
            case ast.For(target, values, body, otherwise):
                self._follow([values, target, *body, *otherwise])
            case ast.comprehension(target, values, conditions):
                self._follow([values, target, *conditions])
            case (
                ast.AugAssign(altered)
                | ast.Attribute(altered, _, ast.Store() | ast.Del())
                | ast.Subscript(altered, _, ast.Store() | ast.Del())
                | ast.Expr(ast.Call(ast.Attribute(altered)))  # as in `rows.append(row)`
            ):
                self._alter(altered)
                self.generic_visit(node)
            case ast.If() | ast.While() | ast.Try() | ast.Match():
                before = set(self.bound)
                self.generic_visit(node)
                self.bound = before
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
                inner = _Names([*node.generators, *results], self.bound)
                self.read |= inner.read
                self.read_on_call |= inner.read_on_call
            case ast.FunctionDef() | ast.Lambda():
                self._define(node)
            case ast.ClassDef(name):
                inner = _Names(ast.iter_child_nodes(node), self.bound)
                self.read |= inner.read
                self.read_on_call |= inner.read_on_call
                self._bind(name)
            case _:
                self.generic_visit(node)

    def _define(self, function: ast.FunctionDef | ast.Lambda) -> None:
        self._follow([function.args, *getattr(function, "decorator_list", [])])
        given = [a.arg for a in ast.iter_child_nodes(function.args) if isinstance(a, ast.arg)]
        body = function.body if isinstance(function, ast.FunctionDef) else [function.body]
        inner = _Names(body, given)
        self.read_on_call |= inner.read | (inner.read_on_call - inner.bound)
        if isinstance(function, ast.FunctionDef):
            self._bind(function.name)
