"""`kation driver` under i-PI and ASE, on Unix sockets and on the loopback interface."""

import socket
import uuid
from contextlib import ExitStack
from pathlib import Path

import ase.io
import numpy as np
import pytest
from ase.calculators.socketio import SocketIOCalculator
from interop import EXACT, KATION, assert_agree, attempt, call, direct, started, tilted_liquid

RING = """
<simulation>
  <output prefix="ring">
    <properties stride="1" filename="out">[step, potential{{electronvolt}}]</properties>
    <trajectory stride="4" filename="x" format="ase">positions</trajectory>
  </output>
  <total_steps>4</total_steps>
  <prng><seed>1</seed></prng>
  <ffsocket name="kation" mode="unix"><address>{name}</address><latency>0.001</latency></ffsocket>
  <system>
    <initialize nbeads="4">
      <file mode="ase">box.extxyz</file>
      <velocities mode="thermal" units="kelvin">300</velocities>
    </initialize>
    <forces><force forcefield="kation"/></forces>
    <ensemble><temperature units="kelvin">300</temperature></ensemble>
    <motion mode="dynamics"><dynamics mode="nve"><timestep units="femtosecond">0.25</timestep></dynamics></motion>
  </system>
</simulation>
"""


@pytest.fixture
def name(tmp_path: Path) -> str:
    ase.io.write(tmp_path / "box.extxyz", tilted_liquid())
    return f"kation-{uuid.uuid4().hex[:8]}"


def test_ase_agrees_with_a_direct_call_and_the_driver_reconnects(models: Path, tmp_path: Path, name: str) -> None:
    atoms = tilted_liquid()
    model = models / "messages.kation"
    with started(KATION, "driver", model, "box.extxyz", "--unix", name, *EXACT, cwd=tmp_path) as driver:
        for _ in range(2):
            atoms.set_cell(atoms.cell.array * 1.01, scale_atoms=True)
            with SocketIOCalculator(unixsocket=name, timeout=60) as atoms.calc:
                assert_agree(atoms, direct(model, atoms, tmp_path))
        assert driver.wait(60) == 0


def test_two_drivers_share_the_beads_of_ipi(models: Path, tmp_path: Path, name: str) -> None:
    (tmp_path / "input.xml").write_text(RING.format(name=name))
    with ExitStack() as stack:
        command = (KATION, "driver", models / "local.kation", "box.extxyz", "--unix", name, "--wait", 20, *EXACT)
        drivers = [stack.enter_context(started(*command, cwd=tmp_path)) for _ in range(2)]
        direct(models / "local.kation", tilted_liquid(), tmp_path)  # meanwhile, both have started
        call("i-pi", "input.xml", cwd=tmp_path)
        assert [driver.wait(60) for driver in drivers] == [0, 0]
    beads = [ase.io.read(path, format="extxyz") for path in sorted(tmp_path.glob("ring.x_*"))]
    energies = [direct(models / "local.kation", bead, tmp_path).get_potential_energy() for bead in beads]
    assert len(energies) == 4
    assert np.loadtxt(tmp_path / "ring.out")[-1, 1] == pytest.approx(np.mean(energies), rel=2e-7)


def test_a_server_that_dies_or_never_comes_is_an_error(models: Path, tmp_path: Path, name: str) -> None:
    command = (KATION, "driver", models / "local.kation", "box.extxyz", "--reconnect", 0)
    result = attempt(*command, "--unix", name, "--wait", 0, cwd=tmp_path)
    assert result.returncode == 2 and "No server" in result.stderr
    server = socket.create_server(("127.0.0.1", 0))
    with started(*command, "--port", server.getsockname()[1], cwd=tmp_path) as driver:
        server.settimeout(60)
        with server, server.accept()[0] as connection:
            server.close()
            connection.sendall(b"STATUS      ")
            assert connection.recv(12, socket.MSG_WAITALL) == b"READY       "
            connection.sendall(b"POSDATA     half a cell")
        assert driver.wait(60) == 2
