"""XML from anywhere, read within limits."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ...errors import InputError
from .rows import MAX_FILE_BYTES

MAX_ELEMENTS = 2_000_000
MAX_DEPTH = 100


def xml_head(data: bytes) -> bytes:
    """The start of the file as ASCII, whatever its encoding, or nothing if it is not XML."""
    head = data[:8000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    return head if head.startswith(b"<") else b""


def parse_xml(data: bytes) -> Element:
    """Tags and attributes lose their namespaces. Entities need a DOCTYPE, which is refused."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than {MAX_FILE_BYTES // 10**6} MB, the limit.")
    builder, parser = TreeBuilder(), expat.ParserCreate(namespace_separator=" ")
    depth = elements = 0

    def refusal(problem: str) -> InputError:
        return InputError(f"Line {parser.CurrentLineNumber:,}: {problem}")

    def doctype(*_: object) -> None:
        raise refusal("XML with a DOCTYPE is not read.")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        if depth > MAX_DEPTH:
            raise refusal(f"the XML is nested more than {MAX_DEPTH} deep, the limit.")
        if elements > MAX_ELEMENTS:
            raise refusal(f"the XML has more than {MAX_ELEMENTS:,} elements, the limit.")
        if attributes:
            attributes = {name.rpartition(" ")[2]: value for name, value in attributes.items()}
        builder.start(tag.rpartition(" ")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(" ")[2])

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError):  # an unknown encoding raises these
        raise refusal("the XML is damaged.") from None
    return builder.close()
