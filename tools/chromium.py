"""Finding and starting Chromium, for the browser tests and the benchmarks."""

import os
import shutil

from playwright.sync_api import Browser, Playwright

SETTING = "EPILIB_CHROMIUM"
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
# No name resolves except the loopback address, so nothing can reach an outside host.
_OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
# Each new window would spend a second of work on an address bar that nobody sees. This replaces
# Playwright's own list, so it repeats those of its entries that matter here.
_LEAN = [
    "--disable-gpu",
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,HttpsUpgrades,MediaRouter,"
    "NetworkTimeServiceQuerying,OptimizationHints,PaintHolding",
]


def find_chromium() -> str | None:
    """The browser named in the setting, or else the first on PATH."""
    if chosen := os.environ.get(SETTING):
        if not shutil.which(chosen):
            raise FileNotFoundError(f"{SETTING} is {chosen!r}, which is not a program")
        return shutil.which(chosen)
    return next(filter(None, map(shutil.which, _NAMES)), None)


def launch(playwright: Playwright) -> Browser:
    path = find_chromium()
    if path is None:
        raise FileNotFoundError(f"no Chromium on PATH; install it, or set {SETTING} to its path")
    return playwright.chromium.launch(executable_path=path, args=[*_OFFLINE, *_LEAN])
