"""The platform's public keys, kept so that a keyset which hangs or fails holds up no launch.

They are fetched in a thread of their own. A launch whose key is known never waits for it, and the others wait
only for the first seconds of a fetch, so a silent platform cannot take all of the server's threads.
"""

import logging
import threading
import time
from collections.abc import Callable

from pylti1p3.registration import TKeySet

from quizgen.lti.platform import PlatformError

_LAST, _REST, _WAIT = 3600, 10, 3
"""Seconds: how long keys are fresh, the least time between fetches, and how long a fetch is waited for."""


class Keys:
    def __init__(self, fetch: Callable[[], TKeySet]) -> None:
        self._fetch = fetch
        self._keys: TKeySet = {"keys": []}
        self._fault = ""
        self._began = self._ended = self._fetched = -float("inf")
        self._lock, self._idle = threading.Lock(), threading.Event()
        self._idle.set()

    def including(self, wanted: object) -> TKeySet:
        """Return the keys. The platform changes them, so they are fetched again if ``wanted`` is new."""
        with self._lock:
            now, keys = time.monotonic(), self._keys
            is_known = _has(keys, wanted)
            is_needed = not is_known or now - self._fetched >= _LAST
            if is_needed and self._idle.is_set() and now - self._ended >= _REST:
                self._began = now
                self._idle.clear()
                threading.Thread(target=self._refresh, name="lti keys", daemon=True).start()
        if is_known:
            return keys
        if not self._idle.wait(max(0, self._began + _WAIT - now)):
            raise PlatformError("The LMS is slow to give its public keys. Try again in a minute.")
        if self._fault:
            raise PlatformError(f"The LMS's public keys could not be fetched. {self._fault}")
        return self._keys

    def _refresh(self) -> None:
        try:
            self._keys = self._fetch()
            self._fault, self._fetched = "", time.monotonic()
        except PlatformError as error:
            self._fault = str(error)
            logging.getLogger(__name__).warning("The LMS's public keys could not be fetched. %s", error)
        finally:
            self._ended = time.monotonic()
            self._idle.set()


def _has(keys: TKeySet, wanted: object) -> bool:
    return any(key.get("kid") == wanted for key in keys["keys"])
