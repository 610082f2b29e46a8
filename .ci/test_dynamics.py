"""What dynamics and analysis promise of a real process: kills, full disks and small heaps."""

import random
import resource
import subprocess
import time
from pathlib import Path

import pytest

from support import ROOT, run

KATION = ROOT / "kation"
MODEL = """
potential(Ar) {
    val near = neighbors(6.angstrom)
    energy("pair", near.sum((3.4 / near.distance()).pow(6).let { 0.02 * it * (it - 1) } * envelope(near)))
}.save("argon.kation")
listOf(Structure(listOf(Ar), DoubleArray(3), Cell.cubic(3.7)).repeat(5, 5, 5)).save("start.xyz")
"""
MD = "md argon.kation start.xyz --steps 6000 --timestep 5fs --temperature 90K --pressure 500bar --threads 1".split()
OFTEN = "--frame-every 5 --checkpoint-every 50".split()


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    place = tmp_path_factory.mktemp("dynamics")
    (place / "model.main.kts").write_text(MODEL)
    run(KATION, "run", "model.main.kts", cwd=place)
    run(KATION, *MD, *OFTEN, "-o", "whole", cwd=place)
    return place


def assert_resumes_to_the_unbroken_run(folder: Path, name: str) -> None:
    assert "Resumed at step" in run(KATION, *MD, *OFTEN, "-o", name, "--resume", cwd=folder).stdout
    for file in ("trajectory.extxyz", "thermo.csv", "final.extxyz"):
        assert (folder / name / file).read_bytes() == (folder / "whole" / file).read_bytes()


def test_a_run_killed_at_random_moments_resumes(folder: Path) -> None:
    chance = random.Random(1)
    trajectory = folder / "killed/trajectory.extxyz"
    total = (folder / "whole/trajectory.extxyz").stat().st_size
    for share in sorted(chance.uniform(0, 0.8) for _ in range(5)):
        with subprocess.Popen([KATION, *MD, *OFTEN, "-o", "killed", "--resume"], cwd=folder) as process:
            while process.poll() is None and not (trajectory.exists() and trajectory.stat().st_size > share * total):
                time.sleep(0.002)
            process.kill()
    assert_resumes_to_the_unbroken_run(folder, "killed")


def test_a_full_disk_is_an_error_that_spares_the_checkpoint(folder: Path) -> None:
    result = subprocess.run(
        [KATION, *MD, *OFTEN, "-o", "full"],
        cwd=folder,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5_000_000, 5_000_000)),
    )
    assert result.returncode == 2
    assert "trajectory.extxyz" in result.stderr and "free space" in result.stderr and "\tat " not in result.stderr
    assert_resumes_to_the_unbroken_run(folder, "full")


def test_analysis_streams_a_trajectory_larger_than_the_heap(folder: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    run(KATION, *MD, "--frame-every", "1", "-o", "dense", cwd=folder)
    assert (folder / "dense/trajectory.extxyz").stat().st_size > 5 * 24 * 2**20
    roomy = run(KATION, "analyze", "diffusion", "dense", "--blocks", "1", cwd=folder).stdout
    monkeypatch.setenv("KATION_JAVA_OPTS", "-Xmx24m -XX:+UseSerialGC")
    assert run(KATION, "analyze", "diffusion", "dense", "--blocks", "1", cwd=folder).stdout == roomy
