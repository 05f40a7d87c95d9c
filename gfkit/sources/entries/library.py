"""Where an A-number is looked up: in a folder or, only on request, at the OEIS itself."""

from __future__ import annotations

import os
import re
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from gf.errors import InputError
from gf.lazy import lazy
from gf.problems.entry import Entry
from gf.progress import report
from gf.readers.decoding import decode
from gf.readers.entries import read_entry
from gf.readers.files import file_bytes
from gf.record import record
from gfkit.render.output import write_file

if TYPE_CHECKING:
    import http.client as http_client
    import urllib.request as requests
else:
    http_client = lazy("http.client")
    requests = lazy("urllib.request")

SITE = "https://oeis.org"
FETCH_SECONDS, PAUSE_SECONDS, CACHE_DAYS = 20.0, 2.0, 30
MOST_BYTES = 2_000_000
EXTENSIONS = (".seq", ".txt", "")


class Missing(InputError):
    """An A-number was not found."""


@record
class Library:
    """`site` and `cache` are None unless entries may be fetched."""

    folder: str | None = None
    site: str | None = None
    cache: str | None = None

    @staticmethod
    def of(folder: str | os.PathLike[str] | None = None, online: bool = False) -> Library:
        """The environment is read here, once, so that other processes and machines look in the same places."""
        if not isinstance(folder, str | os.PathLike | None):
            raise InputError("oeis must be the name of a folder", "Name a folder of entries.")
        named = os.fspath(folder or os.environ.get("GFKIT_OEIS", ""))
        place = os.path.abspath(os.path.expanduser(named)) if named else None
        if not online:
            return Library(place)
        home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        cache = os.environ.get("GFKIT_OEIS_CACHE") or os.path.join(home, "gfkit", "oeis")
        return Library(place, (os.environ.get("GFKIT_OEIS_URL") or SITE).rstrip("/"), cache)

    def check(self) -> None:
        if self.folder and not os.path.isdir(self.folder):
            raise InputError(f"there is no folder {self.folder}", "Check --oeis, or GFKIT_OEIS.")

    def entry(self, number: str) -> Entry:
        """Raises Missing, with the cause."""
        self.check()
        homes = [os.path.join(self.folder, *sub) for sub in ((), (number[:4],), ("seq", number[:4])) if self.folder]
        for path in (
            os.path.join(home, name + end) for home in homes for name in (number, number.lower()) for end in EXTENSIONS
        ):
            if os.path.isfile(path):
                return _entry(file_bytes(path), path, number)
        if self.site and self.cache:
            return _fetched(number, self.site, self.cache)
        if self.folder:
            raise Missing(f"{number} is not in {self.folder}", f"Save it there as {number}.txt, or add --online.")
        remedy = "Name a folder of entries by --oeis or GFKIT_OEIS, or add --online."
        raise Missing(f"{number} is an entry of the OEIS, and there is nowhere to look it up", remedy)


def _entry(data: bytes, place: str, number: str) -> Entry:
    entry = read_entry(decode(data, place), place)
    if entry.id not in (None, number):
        raise Missing(f"{place} holds {entry.id}, and not {number}", "Check the entry.")
    return entry


def _fetched(number: str, site: str, cache: str) -> Entry:
    kept = os.path.join(cache, f"{number}.txt")
    with suppress(OSError, InputError):
        if time.time() - os.path.getmtime(kept) < CACHE_DAYS * 86400:
            return _entry(file_bytes(kept), kept, number)
    _pause(cache)
    address = f"{site}/search?q=id:{number}&fmt=text"
    data = _reply(address, number)
    if not re.search(rb"(?m)^%S " + number.encode(), data):
        what = "is empty" if not data.strip() else "does not hold that entry"
        raise Missing(f"the reply of {site} for {number} {what}", "Check the number, or save the entry in a folder.")
    entry = _entry(data, address, number)
    with suppress(InputError):
        write_file(kept, data)
    return entry


def _pause(cache: str) -> None:
    """A file's time is that of the last request, whichever process made it."""
    stamp = os.path.join(cache, "last-request")
    try:
        os.makedirs(cache, exist_ok=True)
        if os.path.exists(stamp):
            time.sleep(min(max(os.path.getmtime(stamp) + PAUSE_SECONDS - time.time(), 0), PAUSE_SECONDS))
        with open(stamp, "w") as file:
            file.write("\n")
    except OSError:
        time.sleep(PAUSE_SECONDS)


def _reply(address: str, number: str) -> bytes:
    remedy = "Try again later, or save the entry in a folder and give --oeis."
    if not re.match("https?://", address):
        raise InputError("GFKIT_OEIS_URL is no web address", "Start it with https://, or unset it.")
    report(f"fetching {number}")
    data, end = b"", time.monotonic() + FETCH_SECONDS
    try:
        with requests.urlopen(
            requests.Request(address, headers={"User-Agent": "gfkit"}), timeout=FETCH_SECONDS
        ) as reply:
            while chunk := reply.read1(1 << 16):
                if len(data := data + chunk) > MOST_BYTES:
                    raise Missing(f"the reply for {number} is beyond the limit of {MOST_BYTES // 10**6} MB", remedy)
                if time.monotonic() > end:
                    raise TimeoutError("timed out")
            if reply.length:
                raise OSError("the reply broke off")
    except (OSError, ValueError, http_client.HTTPException) as failure:
        raise Missing(f"{number} could not be fetched from {address}: {failure}", remedy) from None
    return data
