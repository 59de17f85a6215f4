"""A message as bytes, to send or to keep in an ``.eml`` file. Users' text stays text in its headers."""

import re
from datetime import datetime
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import format_datetime, formataddr, formatdate, make_msgid

from quizgen.course.mail.account import Account

# Python would read a header that it folds again, and so decode what a user typed as an encoded word.
_POLICY = policy.SMTP.clone(refold_source="none")


def one_line(text: str) -> str:
    r"""Return a text without its line breaks and control characters.

    >>> one_line("Marks\r\nBcc: x\0")
    'Marks Bcc: x'
    """
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())


def message_bytes(
    account: Account,
    to: tuple[str, str],
    subject: str,
    body: str,
    pdf: bytes | None,
    *,
    draft: bool = False,
    sent: datetime | None = None,
) -> bytes:
    """Return a message to one name and address, which has passed ``is_address``.

    ``sent`` dates a copy of one that has gone.
    """
    message = EmailMessage(_POLICY)
    if draft:
        # Outlook opens a file with this header ready to send.
        message["X-Unsent"] = "1"
    elif sent:
        message["Date"] = format_datetime(sent)
    else:
        message["Date"] = formatdate(localtime=True)
        message.set_raw("Message-ID", make_msgid(domain=account.address.partition("@")[2]))
    if account.address:
        message.set_raw("From", _mailbox(account.name, account.address))
    message.set_raw("To", _mailbox(*to))
    message.set_raw("Subject", _encoded(subject) or one_line(subject))
    message.set_content(body, cte="quoted-printable")
    if pdf is not None:
        message.add_attachment(pdf, "application", "pdf", filename="feedback.pdf")
    return message.as_bytes()


def _mailbox(name: str, address: str) -> str:
    encoded = _encoded(name)
    return f"{encoded}\n <{address}>" if encoded else formataddr((one_line(name), address))


def _encoded(text: str) -> str:
    """Return a text as encoded words, or nothing if it can stand in a header as it is."""
    text = one_line(text)
    is_plain = text.isascii() and "=?" not in text and len(text) <= 200
    return "" if is_plain else Header(text, "utf-8", header_name="Subject").encode()
