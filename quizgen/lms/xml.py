"""Writing XML that any text can be put in."""

import re
from decimal import Decimal
from xml.etree.ElementTree import Element, indent, tostring

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""XML has no way to write these, even escaped."""


def node(tag: str, /, *content: Element | str, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(child for child in content if not isinstance(child, str))
    element.text = "".join(child for child in content if isinstance(child, str)) or None
    return element


def document(root: Element) -> bytes:
    indent(root)
    body = _FORBIDDEN.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'.encode()


def digits(value: Decimal | float) -> str:
    """A number in full, in a form that both importers read.

    >>> [digits(Decimal(each)) for each in ("1.50E+3", "-2.5E-9", "1E-30", "-0.00")]
    ['1500', '-0.0000000025', '1e-30', '0']
    """
    exact = Decimal(str(value)).normalize() + 0
    return f"{exact:f}" if abs(exact.adjusted()) < 15 else f"{exact.normalize():e}"
