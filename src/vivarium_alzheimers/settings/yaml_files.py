"""Reading users' YAML, however it was saved, within limits of size and nesting."""

import codecs
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from vivarium_alzheimers.settings.commas import doubtful_number
from vivarium_alzheimers.support.errors import InputError

MAX_BYTES = 256 * 1024
MAX_DEPTH = 20
MAX_VALUES = 100_000
_NOT_TEXT = {f"tag:yaml.org,2002:{kind}" for kind in ("int", "bool", "null")}


class _Loader(yaml.SafeLoader):
    """Refuses what YAML would silently misread: a repeated key, and 010 for 10."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, value in node.value:
            if key.value == "scenarios" and isinstance(value, yaml.MappingNode):
                for name, _ in value.value:  # A name such as 2030 or `off` is text.
                    name.tag = self.DEFAULT_SCALAR_TAG if name.tag in _NOT_TEXT else name.tag
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key '{key.value}' appears twice; join the two"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_yaml_int(self, node: yaml.ScalarNode) -> int:
        number = super().construct_yaml_int(node)
        if node.value.lstrip("+-").isdecimal() and number != int(node.value):
            problem = f"{node.value} would be read as the octal {number}; drop the leading zero"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
        return number


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_yaml_int)


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_BYTES // 1024} KB.")
    tree = parse_yaml(_decode(content), str(path))
    if not isinstance(tree, dict):
        raise InputError(f"{path} should hold YAML keys and their values.")
    return tree


def parse_yaml(text: str, origin: str) -> Any:
    try:
        _check_size(text, origin)
        _check_commas(yaml.compose(text, _Loader), origin)
        tree = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{origin} is not valid YAML{line}: {error.problem}.") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{origin} is not valid YAML: {str(error).splitlines()[0]}.") from None
    _check_values(tree, origin, depth=0)
    return tree


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _check_size(text: str, origin: str) -> None:
    """Count the values with every alias expanded, before anything is built."""
    count, sizes = 0, dict[str | None, int]()
    open_collections: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            open_collections.append((event.anchor, count))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = open_collections.pop()
            sizes[anchor] = count - start
        count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(open_collections) > MAX_DEPTH:
            raise _too_deep(origin)
        if count > MAX_VALUES:
            raise InputError(f"{origin} holds more than the limit of {MAX_VALUES:,} values.")


def _check_commas(root: yaml.Node | None, origin: str, quoted_at: int | None = None) -> None:
    """Refuse a number that its commas may have split, in a quoted list too."""
    waiting: list[tuple[yaml.Node, tuple[str, ...]]] = [(root, ())] if root else []
    seen = set()  # An alias may lead back to its own list.
    while waiting:
        node, keys = waiting.pop()
        if node in seen:
            continue
        seen.add(node)
        if isinstance(node, yaml.ScalarNode):
            if quoted_at is None and node.value.lstrip().startswith("["):
                with suppress(yaml.YAMLError):  # It may be text, or its key will refuse it.
                    _check_size(node.value, origin)
                    inner = yaml.compose(node.value, _Loader)
                    _check_commas(inner, origin, node.start_mark.line + 1)
        elif doubt := doubtful_number(node, keys):
            text, first = doubt
            raise InputError(
                f"{origin} has '{text:.60}' at line {quoted_at or first.start_mark.line + 1}, "
                "where a comma may be part of a number or may separate two. Write numbers with "
                "no commas (1500, 0.4), and put a space after each comma between them."
            )
        elif isinstance(node, yaml.MappingNode):
            for key, value in reversed(node.value):
                name = key.value if isinstance(key, yaml.ScalarNode) else ""
                waiting.append((value, (*keys, name)))
        else:
            waiting += [(item, keys) for item in reversed(node.value)]


def _check_values(tree: Any, origin: str, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise _too_deep(origin)
    if isinstance(tree, dict):
        for key in tree:
            if not isinstance(key, str):
                raise InputError(f"In {origin}, the key {key!r} should be a name, or in quotes.")
        tree = list(tree.values())
    if isinstance(tree, list):
        for value in tree:
            _check_values(value, origin, depth + 1)


def _too_deep(origin: str) -> InputError:
    return InputError(f"{origin} is nested more than the limit of {MAX_DEPTH} levels deep.")
