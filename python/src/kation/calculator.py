"""The ASE calculator."""

import io
import os
from collections.abc import Sequence
from typing import Any

import ase.io
import numpy as np
from ase import Atoms
from ase.calculators.calculator import Calculator, all_changes

from kation.process import Process, find_launcher

_STRESS, _OUTPUTS = 1, 2
_VOIGT = [0, 4, 8, 5, 2, 1]
_CONDITIONS = ("total_charge", "charge", "temperature", "field")
_COLUMNS = ("mol", "bonds")


class KationCalculator(Calculator):  # type: ignore[misc]
    """Evaluates a `.kation` file, or an ANI or n2p2 folder, in a JVM that starts here and lives as long as this does.

    `total_charge`, `temperature` and `field` are read from `atoms.info`. The other arguments are those of the command
    line, as in `precision="f64"`, `threads=1` or `model_units="bohr,hartree"`.
    """

    def __init__(
        self, model: str | os.PathLike[str], launcher: str | os.PathLike[str] | None = None, **options: object
    ) -> None:
        super().__init__()
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        self._command = [os.fspath(launcher or find_launcher()), "serve", *flags, os.path.abspath(model)]
        self._process = Process(self._command)
        self._known: tuple[Any, ...] | None = None
        self._wanted = 0
        optional = {"charges": self._process.has_charges, "dipole": self._process.has_dipole}
        self._outputs = [name for name, present in optional.items() if present]
        self.implemented_properties = ["energy", "free_energy", "forces", "stress", *self._outputs]

    @property
    def pid(self) -> int:
        """The JVM's process."""
        return self._process.pid

    def check_state(self, atoms: Atoms, tol: float = 0) -> list[str]:
        """Exact, which is quicker than ASE's comparison, and it sees the conditions in `info`."""
        last = self.atoms
        same = last is not None and _identity(atoms) == self._known
        if (
            same
            and np.array_equal(last.positions, atoms.positions)
            and np.array_equal(last.cell.array, atoms.cell.array)
        ):
            return []
        return ["positions"]

    def calculate(
        self,
        atoms: Atoms | None = None,
        properties: Sequence[str] = ("energy",),
        system_changes: Sequence[str] = all_changes,
    ) -> None:
        self.atoms: Any = self.atoms if atoms is None else atoms.copy()
        atoms = self.atoms
        if not self._process.close.alive:
            self._process, self._known = Process(self._command), None
        # Whoever asks for the stress once asks at each step.
        self._wanted |= _STRESS if "stress" in properties else 0
        wanted = self._wanted | (_OUTPUTS if set(self._outputs) & set(properties) else 0)
        identity, known, self._known = _identity(atoms), self._known, None
        values = self._process.ask(
            b"" if identity == known else _frame(atoms), wanted, atoms.cell.array, atoms.positions
        )
        self._known = identity
        end = 1 + 3 * len(atoms)
        self.results = {
            "energy": float(values[0]),
            "free_energy": float(values[0]),
            "forces": values[1:end].reshape(-1, 3),
        }
        if wanted & _STRESS:
            if atoms.pbc.any() and atoms.cell.rank == 3:
                self.results["stress"] = -values[end : end + 9][_VOIGT] / atoms.get_volume()
            end += 9
        for name in self._outputs if wanted & _OUTPUTS else ():
            start, end = end, end + (len(atoms) if name == "charges" else 3)
            self.results[name] = values[start:end]

    def close(self) -> None:
        """Ends the JVM. A later calculation starts another."""
        self._process.close()

    def __enter__(self) -> "KationCalculator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _identity(atoms: Atoms) -> tuple[Any, ...]:
    """All but the geometry."""
    columns = [atoms.arrays[name].tobytes() for name in ("numbers", *_COLUMNS) if name in atoms.arrays]
    return (
        atoms.pbc.tobytes(),
        columns,
        {key: np.ravel(atoms.info[key]).tolist() for key in _CONDITIONS if key in atoms.info},
    )


def _frame(atoms: Atoms) -> bytes:
    bare = Atoms(atoms.numbers, atoms.positions, cell=atoms.cell, pbc=atoms.pbc)
    bare.info = {key: atoms.info[key] for key in _CONDITIONS if key in atoms.info}
    bare.arrays.update({name: atoms.arrays[name] for name in _COLUMNS if name in atoms.arrays})
    text = io.StringIO()
    ase.io.write(text, bare, format="extxyz")
    return text.getvalue().encode()
