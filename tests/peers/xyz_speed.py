"""Times Kation and ASE on the same extended XYZ file: xyz_speed.py [FILE [COPIES]]."""

import math
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ase.io

ROOT = Path(__file__).resolve().parents[2]
ROUNDS = 3
TARGET = 3


def time_ase(path: Path) -> tuple[float, float]:
    start = time.perf_counter()
    total = sum(float(abs(frame.calc.results["forces"]).sum()) for frame in ase.io.iread(path))
    return time.perf_counter() - start, total


def time_kation(path: Path) -> tuple[float, float]:
    program = ROOT / "tests/peers/ReadSpeed.java"
    command = ["java", "-XX:+UseSerialGC", "-cp", f"{ROOT}/target/lib/*", str(program), str(path)]
    seconds, total = subprocess.check_output(command, text=True).split()
    return float(seconds), float(total)


def main() -> None:
    source = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "samples/data/ean.extxyz"
    content = source.read_bytes() * (int(sys.argv[2]) if len(sys.argv) > 2 else 64)
    subprocess.run([ROOT / "kation", "--version"], check=True)
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.extxyz")
        path.write_bytes(content)
        for _ in range(ROUNDS):
            (theirs, their_sum), (ours, our_sum) = time_ase(path), time_kation(path)
            if not math.isclose(their_sum, our_sum, rel_tol=1e-9):
                sys.exit(f"The forces differ: {our_sum} against ASE's {their_sum}")
            ratios.append(theirs / ours)
            print(f"{len(content) / 1e6:.0f} MB: ASE {theirs:.2f} s, Kation {ours:.2f} s")
    print(f"Kation is {statistics.median(ratios):.1f} times as fast (target {TARGET})")
    sys.exit(statistics.median(ratios) < TARGET)


if __name__ == "__main__":
    main()
