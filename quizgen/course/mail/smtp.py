"""A connection to the lecturer's mail server, which tells a sure failure from a doubtful one."""

import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Literal

from quizgen.course.mail.account import Account
from quizgen.course.mail.mime import one_line

PATIENCE = 60.0
"""The seconds for which the server may be silent."""
Cause = Literal[
    "unreachable", "silent", "certificate", "no tls", "no sign-in", "password", "sender", "later", "refused",
    "doubtful", "refusals", "fault",
]  # fmt: skip


class Failure(Exception):
    """A message did not go. Only with the cause ``doubtful`` may the server have taken it all the same."""

    def __init__(self, cause: Cause, reply: str = "") -> None:
        super().__init__(cause)
        self.cause, self.reply = cause, reply


class Connection:
    """A connection to the mail server, which opens when it is first needed.

    A message takes ``address`` and then ``transmit``.
    """

    def __init__(self, account: Account, password: str) -> None:
        self._account, self._password = account, password
        self._smtp: smtplib.SMTP | None = None

    def address(self, recipient: str) -> None:
        """Have the server agree to a message, of which it gets nothing yet."""
        if self._smtp:
            # A server may drop a connection that has been idle, or that has carried many messages.
            with suppress(Failure):
                return self._address(self._smtp, recipient)
            self.close()
        return self._address(self._open(), recipient)

    def transmit(self, content: bytes) -> str:
        """Send the message that was addressed, and return the reply with which the server took it."""
        assert self._smtp
        try:
            code, reply = self._smtp.data(content)
        except smtplib.SMTPDataError as error:
            raise self._refusal(error.smtp_code, error.smtp_error) from None
        except OSError:
            self._drop()
            raise Failure("doubtful") from None
        if 400 <= code < 600:
            raise self._refusal(code, reply)
        if code != 250:
            raise Failure("doubtful", self._words(code, reply))
        return self._words(code, reply)

    def close(self) -> None:
        if self._smtp and self._smtp.sock:
            self._smtp.sock.settimeout(min(PATIENCE, 2))
            with suppress(OSError):
                self._smtp.quit()
        self._drop()

    def _drop(self) -> None:
        if self._smtp:
            self._smtp.close()
        self._smtp = None

    def _address(self, smtp: smtplib.SMTP, recipient: str) -> None:
        with self._explained():
            code, reply = smtp.mail(self._account.address)
            if code != 250:
                raise Failure("sender" if code >= 500 else "later", self._words(code, reply))
            code, reply = smtp.rcpt(recipient)
            if code not in (250, 251):
                raise self._refusal(code, reply)

    def _open(self) -> smtplib.SMTP:
        import truststore

        account = self._account
        # It checks the certificate and the server's name against the operating system's own authorities.
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        with self._explained():
            if account.security == "tls":
                self._smtp = smtplib.SMTP_SSL(
                    account.host, account.port, "-", timeout=PATIENCE, context=context
                )
            else:
                self._smtp = smtplib.SMTP(account.host, account.port, "-", timeout=PATIENCE)
            smtp = self._smtp
            assert smtp.sock
            # A laptop seldom has a name that a server would know, and looking one up can take long.
            own = smtp.sock.getsockname()[0]
            smtp.local_hostname = f"[IPv6:{own}]" if ":" in own else f"[{own}]"
            smtp.ehlo_or_helo_if_needed()
            if account.security == "starttls":
                if not smtp.has_extn("starttls"):
                    raise Failure("no tls")
                smtp.starttls(context=context)
                smtp.ehlo_or_helo_if_needed()
            if account.user:
                self._sign_in(smtp)
        return smtp

    def _sign_in(self, smtp: smtplib.SMTP) -> None:
        user, password = self._account.user, self._password
        if {"PLAIN", "LOGIN", "CRAM-MD5"}.isdisjoint(smtp.esmtp_features.get("auth", "").split()):
            raise Failure("no sign-in")
        if (user + password).isascii():
            smtp.login(user, password)
            return
        # smtplib sends only ASCII.
        code, reply = smtp.docmd("AUTH", "PLAIN " + _base64(f"\0{user}\0{password}"))
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn whatever goes wrong before a message is transmitted into a ``Failure``."""
        try:
            yield
        except OSError as error:
            self._drop()
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> Failure:
        if isinstance(error, smtplib.SMTPResponseException):
            cause: Cause = "password" if isinstance(error, smtplib.SMTPAuthenticationError) else "unreachable"
            code = error.smtp_code
            return Failure("later" if 400 <= code < 500 else cause, self._words(code, error.smtp_error))
        if isinstance(error, ssl.SSLCertVerificationError):
            return Failure("certificate", getattr(error, "verify_message", ""))
        if isinstance(error, ssl.SSLError):
            return Failure("no tls")
        if isinstance(error, TimeoutError | smtplib.SMTPServerDisconnected):
            return Failure("silent")
        return Failure("unreachable", error.strerror or "")

    def _refusal(self, code: int, reply: bytes | str) -> Failure:
        return Failure("refused" if code >= 500 else "later", self._words(code, reply))

    def _words(self, code: int, reply: bytes | str) -> str:
        """Return a reply to be shown and stored. A server might repeat the password, so that is taken out."""
        text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
        if password := self._password:
            for form in (_base64(f"\0{self._account.user}\0{password}"), _base64(password), password):
                text = text.replace(form, "[your password]")
        return one_line(f"{code} {text}")[:300]


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()
