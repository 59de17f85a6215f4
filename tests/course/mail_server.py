"""A real SMTP server on loopback, which can be told to refuse, to hang or to hang up."""

import asyncio
import email.policy
import ssl
import threading

import trustme
from aiosmtpd.smtp import SMTP, AuthResult

USER, PASSWORD = "lecturer", "correct-horse-battery"


class MailServer:
    def __init__(self, authority: trustme.CA, security="starttls", name="127.0.0.1"):
        self.taken, self.passwords, self.password = [], [], PASSWORD
        self.at_recipient, self.at_data = {}, {}
        """By address: a reply in place of 250 or, at data, "hang" or "hang up" once the message is taken."""
        self.hanging = threading.Event()
        self._sessions, self._loop = [], asyncio.new_event_loop()
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert(name).configure_cert(context)

        def session():
            self._sessions.append(
                SMTP(
                    self,
                    hostname="localhost",
                    loop=self._loop,
                    tls_context=context if security == "starttls" else None,
                    authenticator=self._authenticate,
                    auth_require_tls=security == "starttls",
                )
            )
            return self._sessions[-1]

        listening = self._loop.create_server(
            session, "127.0.0.1", 0, ssl=context if security == "tls" else None
        )
        self._server = self._loop.run_until_complete(listening)
        self.port = self._server.sockets[0].getsockname()[1]
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def stop(self):
        async def close():
            self._server.close()
            for session in self._sessions:
                if session.transport:
                    session.transport.abort()
            await asyncio.sleep(0.01)

        asyncio.run_coroutine_threadsafe(close(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def to(self, address):
        return [message for recipients, message in self.taken if recipients == [address]]

    def _authenticate(self, server, session, envelope, mechanism, given):
        self.passwords.append(given.password.decode())
        if (given.login.decode(), given.password.decode()) == (USER, self.password):
            return AuthResult(success=True)
        return AuthResult(success=False, handled=False, message=f"535 Not {given.password.decode()}")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.at_recipient:
            return self.at_recipient[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        reply = self.at_data.get(envelope.rcpt_tos[0], "250 Queued")
        if reply[0] not in "45":
            message = email.message_from_bytes(envelope.content, policy=email.policy.default)
            self.taken.append((envelope.rcpt_tos, message))
        if reply == "hang up":
            server.transport.abort()
        if reply.startswith("hang"):
            self.hanging.set()
            await asyncio.Event().wait()
        return reply
