"""Zip files and the XML inside them, unpacked within the limits whatever their headers claim."""

import io
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from xml.parsers import expat

from planner.formats.sheets import LimitError
from planner.model import limits
from planner.model.errors import Fault, InputError

#: An element's name without its prefix, its attributes, and the text inside it.
Element = tuple[str, dict[str, str], str]

_CHUNK = 1 << 18
_DEEPEST = 100
#: Elements of OpenDocument text that stand for white space.
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


@contextmanager
def undamaged(file: str) -> Iterator[None]:
    """Makes a fault of whatever a damaged file raises, which can be nearly any exception."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        cause = "The file is damaged, half written or locked with a password. Save it again."
        raise InputError(Fault(cause, file)) from None


class Archive:
    def __init__(self, file: str, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self.members = {info.filename: info for info in self._zip.infolist() if info.filename}
        self.size = sum(info.file_size for info in self.members.values())
        if self.size > limits.UNPACKED_BYTES:
            cause = limits.too_many(self.size, "unpacked bytes", limits.UNPACKED_BYTES)
            raise LimitError(Fault(f"{cause} Leave out what is not planned.", file))

    def chunks(self, member: str) -> Iterator[bytes]:
        info = self.members[member]
        # Only these two methods unpack a piece at a time, and so stop at the declared size.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(Fault("It is packed in an unusual way. Make an ordinary zip.", member))
        with self._zip.open(info) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    def elements(self, member: str, wanted: Collection[str]) -> Iterator[Element]:
        """The wanted elements as they end. Text goes to the innermost one around it."""
        ended: list[Element] = []
        opened: list[dict[str, str]] = []
        text: list[str] = []

        def end(name: str) -> None:
            attributes, name = opened.pop(), name.rpartition(":")[2]
            if name in wanted:
                ended.append((name, attributes, "".join(text)))
                text.clear()
            elif name in _SPACES:
                text.append(_SPACES[name])

        def refuse(*declaration: object) -> None:
            raise ValueError("A document type could define entities that expand without end.")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda name, attributes: opened.append(attributes)
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text.append
        parser.StartDoctypeDeclHandler = refuse
        for chunk in self.chunks(member):
            parser.Parse(chunk)
            if len(opened) > _DEEPEST:
                raise ValueError("The elements nest too deeply.")
            yield from ended
            ended.clear()
        parser.Parse(b"", True)
        yield from ended
