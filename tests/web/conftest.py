"""These tests need a site from `web/build.py`, which GFKIT_SITE names. Once it is set, none is skipped."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def site():
    if not (folder := os.environ.get("GFKIT_SITE")):
        pytest.skip("GFKIT_SITE names no built site: see docs/browser.md")
    return Path(folder).resolve()
