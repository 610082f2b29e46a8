"""Writes what mace-torch gives with random weights, converted to Kation's, for PeerEmbeddingsTest.

Needs `pip install mace-torch`: python mace_fixture.py ../src/test/resources/embeddings/mace.json
"""

import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import torch
from mace import data, modules, tools
from peer_molecule import NUMBERS, POSITIONS, SPECIES

# Only mace's own import makes this one loadable.
o3 = modules.blocks.o3

torch.set_default_dtype(torch.float64)
torch.manual_seed(1)

L_MAX, CORRELATION, SWISH_GAIN = 3, 3, 1.679
Polynomial = dict[tuple[int, tuple[int, ...]], float]


def build(channels: int, cutoff: float, neighbors: float, radial: list[int], numbers: list[int], l_max: int) -> Any:
    block = modules.interaction_classes["RealAgnosticResidualInteractionBlock"]
    return modules.MACE(
        r_max=cutoff,
        num_bessel=8,
        num_polynomial_cutoff=5,
        max_ell=l_max,
        interaction_cls=block,
        interaction_cls_first=block,
        num_interactions=2,
        num_elements=len(numbers),
        hidden_irreps=o3.Irreps(f"{channels}x0e+{channels}x1o"),
        MLP_irreps=o3.Irreps("16x0e"),
        atomic_energies=np.zeros(len(numbers)),
        avg_num_neighbors=neighbors,
        atomic_numbers=numbers,
        correlation=CORRELATION,
        gate=torch.nn.functional.silu,
        radial_MLP=radial,
        use_reduced_cg=False,
    )


def batch(numbers: Any, positions: Any, cutoff: float, cell: Any = None) -> Any:
    pbc = (cell is not None,) * 3
    frame = data.Configuration(numbers, positions, properties={}, property_weights={}, cell=cell, pbc=pbc)
    graph = data.AtomicData.from_config(frame, tools.AtomicNumberTable(sorted(set(numbers.tolist()))), cutoff)
    return next(iter(tools.torch_geometric.dataloader.DataLoader([graph]))).to_dict()


def first_components(irreps: Any, degree: int) -> list[int]:
    parts = zip(irreps, irreps.slices(), strict=True)
    return [at for (_, irrep), part in parts if irrep.l == degree for at in range(part.start, part.stop, irrep.dim)]


def matrices(name: str, apply: Callable[[Any], Any], inputs: Any, outputs: Any) -> Iterator[tuple[str, Any]]:
    """What a linear map does to each irrep, found by probing it."""
    whole = apply(torch.eye(inputs.dim))
    for degree in sorted(set(inputs.ls) & set(outputs.ls)):
        part = whole[first_components(inputs, degree)][:, first_components(outputs, degree)]
        yield f"{name}.{degree}{'eo'[degree % 2]}.weights", part


def couplings(order: int) -> Iterator[tuple[int, int, int, Polynomial]]:
    """As SymmetricPowers lists them: degree, parity, the last factor's degree, and the polynomial."""
    if order == 0:
        yield 0, 0, 0, {(0, ()): 1.0}
        return
    for degree, parity, last, lower in couplings(order - 1):
        for new in range(last, L_MAX + 1):
            for result in range(abs(degree - new), degree + new + 1):
                table = o3.wigner_3j(degree, new, result).numpy()
                product: Polynomial = defaultdict(float)
                for (component, factors), value in lower.items():
                    for b, c in zip(*np.nonzero(np.abs(table[component]) > 1e-12), strict=True):
                        product[c, tuple(sorted((*factors, new * new + b)))] += value * table[component, b, c]
                yield result, (parity + new) % 2, new, product


def basis(order: int, degree: int, x: Any) -> Any:
    """The values of Kation's polynomials, by sample, component and polynomial."""
    found = [p for result, parity, _, p in couplings(order) if (result, parity) == (degree, degree % 2)]
    monomials = sorted({monomial for p in found for monomial in p})
    kept: list[Any] = []
    for polynomial in found:
        row = np.array([polynomial.get(monomial, 0.0) for monomial in monomials])
        for earlier in kept:
            row -= (row @ earlier) * earlier
        kept += [row / np.linalg.norm(row)] if np.linalg.norm(row) > 1e-6 else []
    values = np.zeros((len(x), 2 * degree + 1, len(monomials)))
    for n, (component, factors) in enumerate(monomials):
        values[:, component, n] = x[:, factors].prod(axis=1)
    return values @ np.array(kept).T * np.sqrt(2 * degree + 1)


def product_weights(name: str, product: Any, channels: int) -> Iterator[tuple[str, Any]]:
    """Both bases span the same polynomials, so least squares converts between them exactly."""
    x = torch.randn(200, (L_MAX + 1) ** 2)
    for degree, contraction in enumerate(product.symmetric_contractions.contractions):
        orders = [basis(order, degree, x.numpy()) for order in range(1, CORRELATION + 1)]
        design = np.concatenate(orders, axis=2).reshape(len(x) * (2 * degree + 1), -1)
        solved = []
        for one_hot in torch.eye(len(SPECIES)):
            y = contraction(x[:, None].expand(-1, channels, -1), one_hot.expand(len(x), -1))
            targets = y.reshape(len(x), channels, -1).transpose(1, 2).reshape(-1, channels).numpy()
            solved.append(np.linalg.lstsq(design, targets, rcond=None)[0])
        parts = np.split(np.array(solved), np.cumsum([order.shape[2] for order in orders])[:-1], axis=1)
        yield from ((f"{name}.{degree}{'eo'[degree]}.{n + 1}", part) for n, part in enumerate(parts))


def layer_weights(k: int, interaction: Any, product: Any, channels: int) -> Iterator[tuple[str, Any]]:
    for name, linear in (("sent", interaction.linear_up), ("density", interaction.linear), ("update", product.linear)):
        yield from matrices(f"{name}{k}", linear, linear.irreps_in, linear.irreps_out)
    gain = 1.0
    for n, layer in enumerate(interaction.conv_tp_weights):
        yield f"filter{k}.{f'layer{n}' if layer.act else 'output'}.weights", gain * layer.weight / layer.h_in**0.5
        gain = layer.act.cst / SWISH_GAIN if layer.act else 1.0
    skip = interaction.skip_tp
    for one_hot, symbol in zip(torch.eye(len(SPECIES)), SPECIES.values(), strict=True):

        def of_species(x: Any, attributes: Any = one_hot) -> Any:
            return skip(x, attributes.expand(len(x), -1))

        yield from matrices(f"skip{k}.{symbol}", of_species, skip.irreps_in1, skip.irreps_out)
    yield from product_weights(f"product{k}", product, channels)


def converted(model: Any, channels: int) -> dict[str, Any]:
    own = {"mean": [model.interactions[0].avg_num_neighbors], "start.weights": model.node_embedding(torch.eye(3))}
    for k, (interaction, product) in enumerate(zip(model.interactions, model.products, strict=True)):
        own |= dict(layer_weights(k, interaction, product, channels))
    first, last = model.readouts
    readout = {
        "layer0.weights": first(torch.eye(4 * channels))[:channels],
        "last.layer0.weights": last.linear_1(torch.eye(channels)),
        "last.layer1.weights": last.linear_2(torch.eye(16)) * last.non_linearity.acts[0].cst,
    }
    both = {f"mace/{name}": x for name, x in own.items()} | {f"readout/{name}": x for name, x in readout.items()}
    return {name: [float(f"{value:.10g}") for value in np.ravel(np.asarray(x))] for name, x in both.items()}


if __name__ == "__main__":
    peer = build(2, 3.0, 2.5, [4, 4], list(SPECIES), L_MAX)
    out = peer(batch(NUMBERS, POSITIONS, 3.0))
    with torch.no_grad():
        results = {"energies": out["node_energy"].tolist(), "forces": out["forces"].flatten().tolist()}
        fixture = {"mace-torch": version("mace-torch"), "weights": converted(peer, 2), **results}
    Path(sys.argv[1]).write_text(json.dumps(fixture))
