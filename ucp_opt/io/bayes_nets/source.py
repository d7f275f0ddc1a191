"""The text of a Bayes net's file, and the syntax that several formats share."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.etree import ElementTree

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import shown
from ucp_opt.io.text.encodings import decode
from ucp_opt.io.text.files import read_bytes

C_COMMENT = r"//[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)"
STRING = r'"(?:[^"\\]|\\(?s:.))*+"'

_DECLARED = re.compile(rb'\s*<\?xml[^>]*encoding=["\']((?!utf)[\w-]+)', re.IGNORECASE)
# Some versions of aGrUM write comments with single dashes, and leave ampersands as they are.
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)|<!-[^<>]*+>", re.DOTALL)
_STRAY_AMPERSAND = re.compile(r"&(?!#?\w+;)")
_WORD = re.compile(rf'({STRING})|[^\s,()|"]+')


def words(text: str) -> list[str]:
    """The names or numbers in a list, which spaces, commas, bars or brackets separate."""
    return [unquoted(found[0]) for found in _WORD.finditer(text)]


def unquoted(word: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", word[1:-1]) if word.startswith('"') else word


@dataclass
class Block:
    """`header { key = value; ... }`. `parts` holds the values that are blocks themselves."""

    header: str
    start: int
    values: dict[str, str] = field(default_factory=dict)
    parts: dict[str, "Block"] = field(default_factory=dict)
    children: list["Block"] = field(default_factory=list)


class Source:
    """A position in a file's text. `mark` is the position that an error is about, if any."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self.at = 0
        self.mark: int | None = None
        self.use_comments(C_COMMENT)

    @classmethod
    def of(cls, path: Path) -> "Source":
        data = read_bytes(path)
        declared, encoding = _DECLARED.match(data), None
        try:
            data.decode("utf-8")  # an editor that saves as UTF-8 leaves the declaration as it was
        except UnicodeDecodeError:
            encoding = declared[1].decode() if declared else None
        return cls(decode(data, str(path), encoding), str(path))

    def where(self) -> str:
        if self.mark is None:
            return self.name
        line = self.text.count("\n", 0, self.mark) + 1
        return f"{self.name}:{line}"

    def use_comments(self, comment: str) -> None:
        self._blank = re.compile(rf"(?:\s++|{comment})*+")
        self._comments = re.compile(rf"({STRING})|{comment}")
        self._pieces = rf"{STRING}|{comment}"

    def peek(self) -> str:
        """The next character after spaces and comments, which is now marked."""
        if blank := self._blank.match(self.text, self.at):
            self.mark = self.at = blank.end()
        return self.text[self.at : self.at + 1]

    def take(self, pattern: str) -> re.Match[str] | None:
        self.peek()
        if found := re.compile(pattern).match(self.text, self.at):
            self.at = found.end()
        return found

    def until(self, ends: str) -> tuple[str, str]:
        """The text up to one of `ends`, without its comments, and that end."""
        found = self.take(rf'((?:{self._pieces}|[^"{ends}])*+)([{ends}])')
        if not found:
            self.fail(" or ".join(f'"{end}"' for end in ends) + " after the text")
        return self._comments.sub(lambda piece: piece[1] or " ", found[1]).strip(), found[2]

    def fail(self, expected: str) -> NoReturn:
        rest = self.text[self.at : self.at + 200].partition("\n")[0]
        raise ProblemError(f"expected {expected} at {shown(rest) if rest else 'the end'}")

    def block(self, header: str = "", depth: int = 0) -> Block:
        """The whole text as a block or, deeper down, the rest of the block that has begun."""
        limits.enforce(depth, limits.NESTING, "the net", "blocks inside one another")
        block = Block(header, self.mark or 0)
        while self.peek() != ("}" if depth else ""):
            if self.take(";"):
                continue
            key, end = self.until("={};")
            if end == "{":
                block.children.append(self.block(key, depth + 1))
            elif end != "=":
                raise ProblemError(f'expected "=" or "{{" after {shown(key)}')
            elif self.take("{"):
                block.parts[key] = self.block(key, depth + 1)
            else:
                value, end = self.until("{};")
                if end != ";":
                    raise ProblemError(f'expected ";" after the value of {shown(key)}')
                block.values[key] = value
        self.take("}")
        return block

    def xml(self, root: str) -> ElementTree.Element:
        """The text as XML, with its tags in lower case and without namespaces."""
        if "<!ENTITY" in self.text:  # a few lines of these can expand to gigabytes
            raise ProblemError("it defines XML entities, which are not read. Write them out")
        text = _XML_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), self.text)
        try:
            tree = ElementTree.fromstring(_STRAY_AMPERSAND.sub("&amp;", text).lstrip())
        except ElementTree.ParseError as error:
            raise ProblemError(f"it is damaged, or not XML: {error}") from None
        for element in tree.iter():
            element.tag = element.tag.rpartition("}")[2].lower()
        if tree.tag != root:
            raise ProblemError(f"it begins with <{tree.tag}>, and this format with <{root}>")
        return tree
