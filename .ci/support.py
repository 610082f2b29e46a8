"""What the checks share: the project's folder, a way to run programs, and a Jupyter client."""

import queue
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jupyter_client.manager import start_new_kernel

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT_SECONDS = 900


def run(*command: str | Path, cwd: Path = ROOT) -> subprocess.CompletedProcess[str]:
    """Runs a program, which must succeed."""
    result = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=TIMEOUT_SECONDS)
    assert result.returncode == 0, f"{command} gave {result.returncode}:\n{result.stdout}\n{result.stderr}"
    return result


@dataclass
class Outputs:
    """A cell's displays by MIME type, each time they were updated, and its result last."""

    shown: list[dict[str, str]] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.shown[-1]["text/plain"]

    @property
    def html(self) -> str:
        return self.shown[-1]["text/html"]


class Kernel:
    def __init__(self, name: str, folder: Path) -> None:
        self.manager, self.client = start_new_kernel(kernel_name=name, cwd=str(folder), startup_timeout=120)

    def run(self, code: str, interrupt_when: Callable[[Outputs], bool] | None = None) -> Outputs:
        """Runs a cell, which must succeed."""
        request = self.client.execute(code)
        outputs = Outputs()
        for kind, content in self._messages(request):
            assert kind != "error", f"{code}\n{content['evalue']}\n" + "\n".join(content["traceback"][:20])
            if "data" in content:
                outputs.shown.append(content["data"])
            if interrupt_when and outputs.shown and interrupt_when(outputs):
                self.manager.interrupt_kernel()
                interrupt_when = None
        assert self.client.get_shell_msg(timeout=60)["content"]["status"] == "ok", code
        return outputs

    def _messages(self, request: str) -> Iterator[tuple[str, dict[str, Any]]]:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while time.monotonic() < deadline and self.manager.is_alive():
            try:
                message = self.client.get_iopub_msg(timeout=1)
            except queue.Empty:
                continue
            if message["parent_header"].get("msg_id") == request:
                if message["content"].get("execution_state") == "idle":
                    return
                yield message["msg_type"], message["content"]
        raise AssertionError("The kernel died, or the cell did not end.")


@contextmanager
def started_kernel(name: str, folder: Path) -> Iterator[Kernel]:
    kernel = Kernel(name, folder)
    try:
        yield kernel
    finally:
        kernel.client.stop_channels()
        kernel.manager.shutdown_kernel()
