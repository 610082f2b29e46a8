"""`kation export --format savedmodel`, loaded by Python's TensorFlow."""

from pathlib import Path

import numpy as np
import pytest
from ase import Atoms
from ase.build import molecule
from interop import EXACT, KATION, attempt, call, direct, tilted_liquid


@pytest.mark.parametrize("name", ["local", "messages"])
def test_signatures_agree_with_a_direct_call(name: str, models: Path, tmp_path: Path) -> None:
    import tensorflow as tf

    call(KATION, "export", models / f"{name}.kation", "saved", "--format", "savedmodel", *EXACT, cwd=tmp_path)
    loaded = tf.saved_model.load(str(tmp_path / "saved"))

    def ask(signature: str, atoms: Atoms) -> np.ndarray:
        given = {
            "numbers": np.int32(atoms.numbers),
            "positions": atoms.positions,
            "cell": atoms.cell.array,
            "pbc": atoms.pbc,
        }
        return np.asarray(loaded.signatures[signature](**{key: tf.constant(x) for key, x in given.items()})[signature])

    tiny_slab = Atoms("OH", [[0, 0, 0], [0.9, 0.3, 0.2]], cell=[[2.4, 0, 0], [0.9, 2.6, 0], [0, 0.5, 9]], pbc=(1, 1, 0))
    for atoms in (tilted_liquid(), tiny_slab, molecule("CH3OH")):
        expected = direct(models / f"{name}.kation", atoms, tmp_path)
        assert ask("energy", atoms) == pytest.approx(expected.get_potential_energy(), abs=1e-5)
        np.testing.assert_allclose(ask("forces", atoms), expected.get_forces(), atol=1e-5)
        if atoms.pbc.any():
            np.testing.assert_allclose(ask("stress", atoms), expected.get_stress(voigt=False), atol=1e-7)
    with pytest.raises(tf.errors.InvalidArgumentError, match="knows only"):
        ask("energy", Atoms("Xe"))


def test_electrostatics_is_refused(models: Path, tmp_path: Path) -> None:
    result = attempt(KATION, "export", models / "charged.kation", "saved", "--format", "savedmodel", cwd=tmp_path)
    assert result.returncode == 2 and "--terms" in result.stderr
