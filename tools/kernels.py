"""Kernels that talk through files, since two that start together can pick the same free port.

The build uses `connection`, and nbval loads this module as a pytest plugin.
"""

import os
import tempfile
import uuid
from pathlib import Path

from jupyter_client.manager import KernelManager


def connection() -> dict[str, str]:
    """Options for a kernel manager. Windows has only ports."""
    sockets = Path(tempfile.gettempdir(), f"kernel-{uuid.uuid4().hex[:12]}")
    return {"transport": "ipc", "ip": str(sockets)} if os.name == "posix" else {}


def pytest_configure() -> None:
    import nbval.kernel

    nbval.kernel.KernelManager = lambda **options: KernelManager(**options, **connection())
