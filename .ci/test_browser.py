"""The 3D view, in a real browser."""

import re
import shutil
from pathlib import Path

import pytest

from support import ROOT, run

# Counts the different pictures: at rest, after dragging, after zooming, and on another frame.
ACTIONS = """<script>
const [canvas, slider] = ["canvas", "input"].map((tag) => document.querySelector(tag));
const pictures = new Set([canvas.cloneNode().toDataURL(), canvas.toDataURL()]);
const send = (target, event) => target.dispatchEvent(event) + pictures.add(canvas.toDataURL());
send(canvas, new PointerEvent("pointerdown", { pointerId: 1, clientX: 10 }));
send(canvas, new PointerEvent("pointermove", { pointerId: 1, clientX: 90 }));
send(canvas, new WheelEvent("wheel", { deltaY: 100, shiftKey: true }));
slider.value = 3;
send(slider, new Event("input"));
document.title = `${pictures.size - 1} pictures`;
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_viewer_draws_rotates_zooms_and_steps(tmp_path: Path) -> None:
    script = tmp_path / "view.main.kts"
    script.write_text('report("Frames") { show(dataset(args[0]).view()) }.save(args[1])')
    page = tmp_path / "view.html"
    run(ROOT / "kation", "run", script, "samples/data/ean.extxyz", page)
    page.write_text(page.read_text() + ACTIONS)
    browser = ("chromium", "--headless", "--no-sandbox", "--disable-background-networking")
    document = run(*browser, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page.as_uri()).stdout
    assert re.findall("<title>(.*)</title>", document) == ["4 pictures"]
