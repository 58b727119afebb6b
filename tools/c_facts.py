"""Reads C with libclang, and keeps only what each function assigns, writes and calls.

A place in memory is a variable and a path from it. The steps of a path are members and DEREF, so
`block->offset.x[slot]` is (block, DEREF, offset, x, DEREF). All items of an array are one place.
A pointer's value is the place that holds it or, for `&place`, that place and the step ADDRESS.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from clang import cindex
from clang.cindex import Cursor, CursorKind, Type, TypeKind

Place = tuple[str, ...]
DEREF, ADDRESS, RESULT = "*", "&", "result"

CLOSURE_HEADS = ("Job", "Sweep")
VIEW_MARK = re.compile(r"owns\W+nothing", re.IGNORECASE)
ARRAY_MARK = re.compile(r"/\* \[")
ARRAYS = (TypeKind.CONSTANTARRAY, TypeKind.INCOMPLETEARRAY)
WRAPPERS = (CursorKind.PAREN_EXPR, CursorKind.CSTYLE_CAST_EXPR, CursorKind.UNEXPOSED_EXPR)


class Name(NamedTuple):
    """A parameter, variable or member, or a function's result."""

    file: str
    line: int
    offset: int
    text: str
    kind: str
    owner: str  # the function or struct
    const_depth: int  # the DEREFs that lead to something const, or 0 if none do
    to_struct: bool = False  # a member that points to a struct, and is not declared as an array
    in_view: bool = False
    in_closure: bool = False


class Call(NamedTuple):
    callee: str  # empty if it goes through a pointer
    signature: str
    arguments: list[list[Place]]
    writable: list[int]  # the parameters that are declared as pointers to non-const
    bundles: list[int]  # the parameters that are structs
    line: int


class Assignment(NamedTuple):
    target: Place
    value: Place
    line: int


@dataclass
class Function:
    key: str
    name: str
    file: str
    signature: str
    result: str
    parameters: list[str]
    assignments: list[Assignment] = field(default_factory=list)
    writes: list[tuple[Place, int]] = field(default_factory=list)
    calls: dict[str, Call] = field(default_factory=dict)  # by the variable that holds the result


@dataclass
class Facts:
    functions: dict[tuple[str, str], Function] = field(default_factory=dict)  # by file and name
    names: dict[str, Name] = field(default_factory=dict)
    indexed: set[str] = field(default_factory=set)  # members that are used as arrays
    errors: list[str] = field(default_factory=list)

    def update(self, other: "Facts") -> None:
        self.functions.update(other.functions)
        self.names.update(other.names)
        self.indexed |= other.indexed
        self.errors += other.errors


def joined(place: Place, steps: Place) -> Place:
    if place[-1] == ADDRESS and steps[:1] == (DEREF,):
        return place[:-1] + steps[1:]
    return place + steps


def extended(places: list[Place], step: str) -> list[Place]:
    return [joined(place, (step,)) for place in places]


@cache
def source_lines(file: str) -> list[str]:
    return Path(file).read_text(encoding="utf-8", errors="replace").split("\n")


def comment_above(cursor: Cursor) -> str:
    above = source_lines(cursor.location.file.name)[: cursor.location.line - 1]
    while above and re.fullmatch(r"typedef struct \w+ \w+;", above[-1]):
        above.pop()
    text = "\n".join(above)
    return text[text.rfind("/*") :] if text.endswith("*/") else ""


def const_depth(declared: Type, is_parameter: bool) -> int:
    inner = declared.get_canonical()
    depth = int(is_parameter and inner.kind in ARRAYS)
    const = False
    while True:
        const = const or inner.is_const_qualified()
        if inner.kind in ARRAYS:
            inner = inner.element_type
        elif inner.kind == TypeKind.POINTER:
            inner, depth, const = inner.get_pointee(), depth + 1, False
        else:
            return depth if const else 0


def is_writable_pointer(parameter: Type) -> bool:
    if parameter.kind in ARRAYS:
        return not const_depth(parameter, True)
    return parameter.kind == TypeKind.POINTER and not parameter.get_pointee().is_const_qualified()


def is_closure(record: Type) -> bool:
    first = next(record.get_fields(), None)
    if first is None or first.type.get_canonical().kind != TypeKind.RECORD:
        return False
    return first.type.spelling in CLOSURE_HEADS or is_closure(first.type.get_canonical())


def may_hold_pointers(cursor: Cursor) -> bool:
    return cursor.type.get_canonical().kind in (TypeKind.POINTER, TypeKind.RECORD, *ARRAYS)


def function_key(cursor: Cursor) -> str:
    is_static = cursor.linkage == cindex.LinkageKind.INTERNAL
    return f"{cursor.location.file.name}:{cursor.spelling}" if is_static else str(cursor.spelling)


def unary_is_deref(cursor: Cursor, operand: Cursor) -> bool:
    pointer, result = operand.type.get_canonical(), cursor.type.get_canonical()
    if pointer.kind in ARRAYS:  # a parameter, for libclang gives its type as it was written
        pointee = pointer.element_type
    elif pointer.kind == TypeKind.POINTER:
        pointee = pointer.get_pointee()
    else:
        return False
    if result.kind != TypeKind.INT:
        return bool(pointee.kind == result.kind and result != pointer and not is_lvalue(operand))
    start = cindex.SourceRange.from_locations(cursor.location, cursor.location)
    return bool(next(cursor.translation_unit.get_tokens(extent=start)).spelling == "*")


def is_lvalue(cursor: Cursor) -> bool:
    """libclang 14 does not name operators. But an operand that is read is wrapped in a conversion,
    so a bare lvalue is being assigned, stepped, or having its address taken."""
    kind = cursor.kind
    if kind == CursorKind.PAREN_EXPR:
        return is_lvalue(next(cursor.get_children()))
    if kind == CursorKind.UNARY_OPERATOR:
        return unary_is_deref(cursor, next(cursor.get_children()))
    if kind == CursorKind.DECL_REF_EXPR:
        return bool(cursor.referenced.kind != CursorKind.ENUM_CONSTANT_DECL)
    return kind in (
        CursorKind.MEMBER_REF_EXPR,
        CursorKind.ARRAY_SUBSCRIPT_EXPR,
        CursorKind.COMPOUND_LITERAL_EXPR,
    )


class Reader:
    """Gathers the facts of one function, or of the initialiser of one global."""

    def __init__(self, facts: Facts, cursor: Cursor) -> None:
        self.facts = facts
        self.owner = cursor.spelling
        self.temporaries = 0
        is_function = cursor.kind == CursorKind.FUNCTION_DECL
        self.function = Function(
            key=function_key(cursor),
            name=cursor.spelling,
            file=cursor.location.file.name,
            signature=cursor.type.get_canonical().spelling,
            result=self.declare(cursor) if is_function else "",
            parameters=[self.declare(parameter) for parameter in cursor.get_arguments()],
        )
        if is_function:
            self.value(list(cursor.get_children())[-1])
        else:
            self.value(cursor)

    def declare(self, cursor: Cursor) -> str:
        at = cursor.location
        if at.file is None:
            return str(cursor.spelling)
        key = f"{at.file.name}:{at.offset}:{cursor.spelling}"
        if key not in self.facts.names:
            self.facts.names[key] = self.describe(cursor)
        return key

    def describe(self, cursor: Cursor) -> Name:
        at, text = cursor.location, cursor.spelling
        where = (at.file.name, at.line, at.offset, text)
        if cursor.kind == CursorKind.FUNCTION_DECL:
            return Name(*where, RESULT, text, const_depth(cursor.result_type, False))
        if cursor.kind == CursorKind.PARM_DECL:
            return Name(*where, "parameter", self.owner, const_depth(cursor.type, True))
        if cursor.kind != CursorKind.FIELD_DECL:
            return Name(*where, "variable", self.owner, const_depth(cursor.type, False))
        record, declared = cursor.semantic_parent, cursor.type.get_canonical()
        while declared.kind in ARRAYS:
            declared = declared.element_type
        is_array = text == "items" or ARRAY_MARK.search(source_lines(at.file.name)[at.line - 1])
        return Name(
            *where,
            "member",
            re.sub(r"^struct |\(.*", "", record.type.spelling) or "a struct",
            const_depth(cursor.type, False),
            to_struct=declared.get_pointee().kind == TypeKind.RECORD and not is_array,
            in_view=bool(VIEW_MARK.search(comment_above(record))),
            in_closure=is_closure(record.type.get_canonical()),
        )

    def temporary(self) -> str:
        self.temporaries += 1
        return f"{self.function.key}#{self.temporaries}"

    def assign(self, targets: list[Place], source: Cursor) -> list[Place]:
        if source.kind == CursorKind.INIT_LIST_EXPR:
            for places, item in self.items(targets, source):
                self.assign(places, item)
            return []
        values = self.value(source)
        if values and may_hold_pointers(source):
            line = source.location.line
            self.function.assignments += [Assignment(t, v, line) for t in targets for v in values]
        return values

    def items(self, whole: list[Place], braces: Cursor) -> Iterator[tuple[list[Place], Cursor]]:
        """The items of an initialiser, each with the places that it fills."""
        record = braces.type.get_canonical()
        is_record = record.kind == TypeKind.RECORD
        members = [self.declare(member) for member in record.get_fields()] if is_record else []
        position = 0
        for item in braces.get_children():
            path = members[position : position + 1]
            if item.kind == CursorKind.UNEXPOSED_EXPR and item.type.kind == TypeKind.VOID:
                *designators, item = item.get_children()
                named = [each for each in designators if each.kind == CursorKind.MEMBER_REF]
                path = [self.declare(each.referenced) for each in named]
                if path and path[0] in members:
                    position = members.index(path[0])
            position += 1
            yield [place + tuple(path) for place in whole], item

    def write(self, target: Cursor) -> list[Place]:
        places = self.value(target)
        self.function.writes += [(p, target.location.line) for p in places if DEREF in p]
        return places

    def index(self, pointers: list[Place]) -> list[Place]:
        self.facts.indexed.update(pointer[-1] for pointer in pointers)
        return pointers

    def value(self, cursor: Cursor) -> list[Place]:
        """Takes in a statement or an expression, and returns what its value may be."""
        kind = cursor.kind
        if kind == CursorKind.CXX_UNARY_EXPR:  # sizeof
            return []
        children = list(cursor.get_children())
        if kind in WRAPPERS and children:
            return [self.value(child) for child in children][-1]
        if kind == CursorKind.DECL_REF_EXPR:
            return self.reference(cursor)
        if kind == CursorKind.MEMBER_REF_EXPR and children:
            return self.decayed(cursor, self.member(cursor, children[0]))
        if kind == CursorKind.ARRAY_SUBSCRIPT_EXPR:
            self.value(children[1])
            base = self.index(self.value(children[0]))
            return self.decayed(
                cursor, extended(base, DEREF) if may_hold_pointers(children[0]) else base
            )
        if kind == CursorKind.UNARY_OPERATOR:
            return self.unary(cursor, children[0])
        if kind in (CursorKind.BINARY_OPERATOR, CursorKind.COMPOUND_ASSIGNMENT_OPERATOR):
            return self.binary(cursor, *children)
        if kind == CursorKind.CONDITIONAL_OPERATOR:
            _, yes, no = (self.value(child) for child in children)
            return yes + no
        if kind == CursorKind.CALL_EXPR:
            return self.call(cursor, children[0], children[1:])
        if kind == CursorKind.COMPOUND_LITERAL_EXPR:
            literal: list[Place] = [(self.temporary(),)]
            self.assign(literal, children[-1])
            return self.decayed(cursor, literal)
        if kind == CursorKind.VAR_DECL and children and children[-1].kind.is_expression():
            self.assign([(self.declare(cursor),)], children[-1])
        elif kind == CursorKind.RETURN_STMT and children:
            self.assign([(self.function.result,)], children[0])
        else:
            for child in children:
                self.value(child)
        return []

    def decayed(self, cursor: Cursor, places: list[Place]) -> list[Place]:
        return extended(places, ADDRESS) if cursor.type.get_canonical().kind in ARRAYS else places

    def reference(self, cursor: Cursor) -> list[Place]:
        declaration = cursor.referenced
        if declaration.kind == CursorKind.FUNCTION_DECL:
            return [(function_key(declaration),)]
        if declaration.kind == CursorKind.PARM_DECL:
            return [(self.declare(declaration),)]
        if declaration.kind == CursorKind.VAR_DECL:
            return self.decayed(cursor, [(self.declare(declaration),)])
        return []

    def member(self, cursor: Cursor, base: Cursor) -> list[Place]:
        places = self.value(base)
        if base.type.get_canonical().kind != TypeKind.RECORD:
            places = extended(places, DEREF)
        return extended(places, self.declare(cursor.referenced)) if cursor.spelling else places

    def unary(self, cursor: Cursor, operand: Cursor) -> list[Place]:
        if unary_is_deref(cursor, operand):
            return self.decayed(cursor, extended(self.value(operand), DEREF))
        if not is_lvalue(operand):
            self.value(operand)
            return []
        result = cursor.type.get_canonical()
        if result.kind != TypeKind.POINTER or result == operand.type.get_canonical():
            return self.write(operand)
        return [p if p[-1] == ADDRESS else (*p, ADDRESS) for p in self.value(operand)]

    def binary(self, cursor: Cursor, left: Cursor, right: Cursor) -> list[Place]:
        if cursor.kind == CursorKind.COMPOUND_ASSIGNMENT_OPERATOR:
            self.value(right)
            return self.write(left)
        if is_lvalue(left):
            return self.assign(self.write(left), right)
        operands = [(operand, self.value(operand)) for operand in (left, right)]
        if not may_hold_pointers(cursor):
            return []
        return self.index(
            [p for each, places in operands if may_hold_pointers(each) for p in places]
        )

    def call(self, cursor: Cursor, callee: Cursor, arguments: list[Cursor]) -> list[Place]:
        self.value(callee)
        declaration, signature = cursor.referenced, callee.type.get_canonical()
        if signature.kind == TypeKind.POINTER:
            signature = signature.get_pointee()
        is_direct = declaration is not None and declaration.kind == CursorKind.FUNCTION_DECL
        has_prototype = signature.kind == TypeKind.FUNCTIONPROTO
        parameters = list(signature.argument_types()) if has_prototype else []
        result = self.temporary()
        self.function.calls[result] = Call(
            callee=function_key(declaration) if is_direct else "",
            signature=signature.spelling,
            arguments=[self.value(argument) for argument in arguments],
            writable=[n for n, each in enumerate(parameters) if is_writable_pointer(each)],
            bundles=[n for n, each in enumerate(parameters) if each.kind == TypeKind.RECORD],
            line=cursor.location.line,
        )
        return [(result,)] if may_hold_pointers(cursor) else []


def read(files: list[str], flags: list[str]) -> Facts:
    """The facts of the files, and of the headers that they include by relative paths."""
    facts = Facts()
    index = cindex.Index.create()
    for file in files:
        unit = index.parse(file, flags)
        facts.errors += [str(each) for each in unit.diagnostics if each.severity >= each.Error]
        for cursor in unit.cursor.get_children():
            if cursor.kind not in (CursorKind.FUNCTION_DECL, CursorKind.VAR_DECL):
                continue
            if cursor.is_definition() and not cursor.location.file.name.startswith("/"):
                key = (cursor.location.file.name, cursor.spelling)
                if key not in facts.functions:
                    facts.functions[key] = Reader(facts, cursor).function
    return facts
