"""Writes what FeNNol's embeddings give with random weights, under Kation's names, for PeerEmbeddingsTest.

Needs `pip install fennol`: python embedding_fixtures.py > ../src/test/resources/embeddings/fennol.json
"""

import ast
import inspect
import json
import sys
from collections.abc import Callable
from importlib.metadata import version
from types import ModuleType
from typing import Any

import jax
import numpy as np
from fennol import FENNIX
from fennol.models import modules
from fennol.models.embeddings import newtonnet, painn
from fennol.utils.activations import ssp
from peer_molecule import NUMBERS, POSITIONS, SPECIES

jax.config.update("jax_enable_x64", True)

ELEMENTS = np.array(list(SPECIES))
ONE_HOT = {"encoding": "one_hot", "species_order": list(SPECIES.values())}
BESSEL = {"basis": "bessel", "dim": 3, "alt_bessel_norm": True}
GAUSSIAN = {"basis": "gaussian", "dim": 3, "start": 0.7}
LEFT_ALONE = {"p", "nangles", "phi", "shiftZ", "zeta"}


def follow_paper(module: ModuleType, name: str, changes: dict[str, str]) -> None:
    """Undoes the places where FeNNol departs from an embedding's paper."""
    source = ast.unparse(ast.parse(inspect.getsource(module)))
    for old, new in changes.items():
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    scope = dict(vars(module))
    exec(source, scope)
    modules.MODULES[scope[name].FID] = scope[name]


class Case:
    """A FeNNol model with random weights, and those weights as Kation names them."""

    def __init__(self, kind: str, switch: dict[str, Any] | None = None, /, **settings: Any) -> None:
        heavy = settings.pop("heavy", False)
        shorter = {"module_name": "GRAPH_FILTER", "cutoff": 2.2, "graph_key": "angles", "parent_graph": "graph"}
        steps = {
            "graph": {"switch_params": switch or {}},
            "filter": shorter | {"remove_hydrogens": heavy, "switch_params": switch or {}},
            "triplets": {"module_name": "GRAPH_ANGULAR_EXTENSION", "graph_key": "angles"},
        }
        blocks = {"embedding": {"module_name": kind, **settings}}
        if "input_key" in settings:
            blocks = {"x": {"module_name": "SPECIES_ENCODING", "encoding": "electronic_structure"}} | blocks
        model = FENNIX(cutoff=3.0, modules=blocks, preprocessing=steps, rng_key=jax.random.PRNGKey(0))
        random = np.random.default_rng(1)
        model.variables = jax.tree_util.tree_map_with_path(
            lambda path, x: np.float64(x) if path[-1].key in LEFT_ALONE else random.normal(0, 0.4, x.shape).round(2),
            model.variables,
        )
        self.theirs = model.variables.get("params", {}).get("embedding", {})
        self.ours: dict[str, Any] = {}
        size = len(NUMBERS)
        out = model(species=NUMBERS, coordinates=POSITIONS, natoms=np.array([size]), batch_index=np.zeros(size, int))
        self.values = out["embedding"]
        if kind == "ALLEGRO":
            self.values = jax.ops.segment_sum(self.values, out["graph"]["edge_src"], size)

    def dense(self, ours: str, theirs: str | dict[str, Any]) -> None:
        layer = self.theirs[theirs] if isinstance(theirs, str) else theirs
        self.ours |= {ours + (".weights" if key == "kernel" else ".bias"): x for key, x in layer.items()}

    def network(self, ours: str, theirs: str) -> None:
        for k, layer in enumerate(self.theirs[theirs].values()):
            self.dense(f"{ours}.layer{k}", layer)

    def mixing(self, ours: str, theirs: str) -> None:
        matrix = self.theirs[theirs]["weights"]
        if matrix.ndim == 2:
            self.ours[f"{ours}.weights"] = matrix.T
        for degree in range(matrix.shape[2] if matrix.ndim == 3 else 0):
            self.ours[f"{ours}.{degree}{'eo'[degree % 2]}.weights"] = matrix[:, :, degree].T

    def result(self) -> dict[str, Any]:
        weights = {name: np.ravel(x).tolist() for name, x in self.ours.items()}
        return {"weights": weights, "values": [float(f"{x:.10g}") for x in np.ravel(self.values)]}


def ani() -> Case:
    sizes = {"radial_dist_divisions": 3, "angular_dist_divisions": 2, "angle_sections": 2, "zeta": 14.1}
    etas = {"radial_eta": 2.0, "angular_eta": 3.0}
    return Case("ANI_AEV", species_order=list(SPECIES.values()), graph_angle_key="angles", **sizes, **etas)


def element_embracing() -> Case:
    settings = {
        "species_encoding": {"encoding": "occupation", "zmax": 8},
        "radial_basis": {"basis": "fourier", "dim": 3, "start": 0.7},
        "radial_basis_angle": GAUSSIAN | {"dim": 1},
    }
    case = Case("EEACSF", {"switch_type": "exponential"}, graph_angle_key="angles", nmax_angle=1, **settings)
    table = modules.MODULES["SPECIES_ENCODING"](encoding="sjs_coordinates").apply({}, ELEMENTS)
    case.ours["pair.four_dimensional"] = np.float64(table)
    return case


def deep_pot() -> Case:
    case = Case("DEEPPOT", dim=4, subdim=2, embedding_hidden=[3], species_encoding=ONE_HOT)
    case.network("filter", "FullyConnectedNet_0")
    return case


def schnet() -> Case:
    settings = {"species_encoding": {"dim": 3}, "radial_basis": GAUSSIAN, "activation": ssp}
    case = Case("SCHNET", dim=4, nlayers=2, conv_hidden=[3], **settings)
    case.ours["species.random"] = case.theirs["SpeciesEncoding"]["rand_encoding"][ELEMENTS]
    case.dense("start", "species_linear")
    for k in range(2):
        case.network(f"filter{k}", f"filter_weight_{k}")
        for n, ours in enumerate((f"sent{k}", f"update{k}.layer0", f"update{k}.layer1")):
            case.dense(ours, f"atom_wise_{n + 1}_{k}")
    return case


def aimnet() -> Case:
    sizes = {"radial_dist_divisions": 3, "angular_dist_divisions": 2, "angle_sections": 2, "zeta": 14.1}
    networks = {"combination": 2, "embedding": 4, "interaction": 4, "afv": 3}
    widths = {f"{name}_neurons": [3, width] for name, width in networks.items()}
    case = Case("AIMNET", graph_angle_key="angles", nlayers=2, radial_eta=2.0, angular_eta=3.0, **sizes, **widths)
    case.ours["species.random"] = case.theirs["SpeciesEncoding_0"]["rand_encoding"][ELEMENTS]
    for k in range(2):
        case.network(f"pair{k}", f"combination_net_{k}")
        case.network(f"field{k}", f"embedding_net_{k}")
    case.network("update0", "afv_update_net_0")
    case.network("interaction", "interaction_net_1")
    return case


def hipnn() -> Case:
    case = Case("HIPNN", dim=4, nlayers=2, n_onsite=1, species_encoding=ONE_HOT, radial_basis={"dim": 3, "start": 0.7})
    for k in range(2):
        case.ours[f"interaction{k}.weights"] = case.theirs[f"V_{k}"]
        case.dense(f"self{k}", f"self_int_{k}")
        case.network(f"onSite{k}_0", f"onsite_{k}_0")
    return case


def pai_nn() -> Case:
    changes = {
        "Vi = Vi + u": "Vi = v_message + u",
        "xi = xi + ass": "xi = x_message + ass",
        "tssr3((v ** 2).sum(axis=1))": "jnp.sqrt((v ** 2).sum(axis=1) + 1e-4)",
    }
    follow_paper(painn, "PAINNEmbedding", changes)
    sizes = {"dim": 4, "nchannels": 4, "nlayers": 2, "message_hidden": [4], "update_hidden": [4]}
    case = Case("PAINN", species_encoding={"encoding": "electronic_structure"}, radial_basis=BESSEL, **sizes)
    case.dense("start", "species_linear")
    for k in range(2):
        case.network(f"sent{k}", f"message_{k}")
        case.dense(f"filter{k}", f"radial_linear_{k}")
        case.ours[f"u{k}.weights"], case.ours[f"v{k}.weights"] = np.split(case.theirs[f"UV_{k}"]["kernel"], 2, axis=1)
        case.network(f"update{k}", f"update_{k}")
    return case


def newton_net() -> Case:
    of_neighbours = "jax.ops.segment_sum((phi_rij * switch)[:, :, None] * di[edge_dst], edge_src, xi.shape[0])"
    follow_paper(newtonnet, "NewtonNetEmbedding", {"phi_r[:, :, None] * di": of_neighbours})
    sizes = {"dim": 4, "nlayers": 2, "embedding_hidden": [4], "latent_hidden": [4]}
    case = Case("NEWTONNET", species_encoding=ONE_HOT, radial_basis=BESSEL, **sizes)
    case.dense("start", "species_linear")
    for k in range(2):
        case.dense(f"filter{k}", f"radial_linear_{k}")
        for ours, letter in {"sent": "a", "magnitude": "F", "force": "f", "compliance": "R", "work": "u"}.items():
            case.network(f"{ours}{k}", f"phi_{letter}_{k}")
    case.network("passed1", "phi_r_1")
    return case


def allegro() -> Case:
    sizes = {"dim": 4, "nchannels": 2, "nlayers": 2, "lmax": 2, "twobody_hidden": [3], "latent_hidden": [3]}
    case = Case("ALLEGRO", species_encoding=ONE_HOT, radial_basis=BESSEL, **sizes)
    case.network("twoBody", "FullyConnectedNet_0")
    case.mixing("start", "ChannelMixingE3_0")
    case.dense("scale", "Dense_0")
    for k in range(2):
        case.dense(f"density{k}", case.theirs[f"FullyConnectedNet_{2 * k + 1}"]["Layer_1"])
        case.ours[f"product{k}.paths"] = case.theirs[f"FilteredTensorProduct_{k}"]["weights"]
        case.network(f"latent{k}", f"FullyConnectedNet_{2 * k + 2}")
        case.mixing(f"mix{k}", f"ChannelMixing_{k}")
    return case


def crate(**settings: Any) -> Case:
    sizes = {"dim": 4, "dim_src": 2, "dim_dst": 2, "dim_angle": 2, "nmax_angle": 3, "nchannels_l": 2, "nlayers": 3}
    parts = {"species_encoding": ONE_HOT, "radial_basis": BESSEL, "radial_basis_angle": GAUSSIAN}
    usual = {"graph_angle_key": "angles", "species_init": True, "activation_mixing": "swish", "att_dim": 2}
    case = Case("CRATE", {"switch_type": "polynomial", "p": 3.5}, **sizes, **parts, **usual, **settings)
    names = {"SpeciesInit": "start", "pair_init_linear": "edgeStart", "species_linear": "project"}
    for theirs, x in case.theirs.items():
        stem, number = theirs.rstrip("0123456789_"), theirs[len(theirs.rstrip("0123456789_")) + 1 :]
        if stem in names or stem == "e3_channel":
            case.dense(names.get(stem, "channels") + number, theirs)
        elif stem in ("queries", "keys"):
            by_key = x["kernel"].reshape(-1, 2, 2).transpose(0, 2, 1)
            case.ours[f"{'key' if stem == 'keys' else 'query'}{number}.weights"] = by_key
        elif stem in ("Wa", "retention"):
            case.ours[f"angular{number}.weights" if stem == "Wa" else f"gate{number}"] = x
        elif stem == "dxi":
            case.network(f"mix{number}", theirs)
        elif stem == "dxij" and number != "2":
            case.dense(f"edges{number}", x["Layer_1"])
        elif stem == "tensor_product":
            case.ours[f"product{number}.paths"] = x["weights"]
        elif stem in ("tp_mixing", "e3_initial_mixing"):
            case.mixing(f"tensorMix{number}" if stem == "tp_mixing" else "tensorStart", theirs)
    return case


def adapted_network(kind: str, **settings: Any) -> Case:
    case = Case(kind, input_key="x", neurons=[3, 2], **settings)
    for k in range(2):
        case.dense(f"layer{k}", f"Layer_{k + 1}")
        if kind == "ZACNET":
            case.ours[f"layer{k}.scales"] = case.theirs[f"sig_{k + 1}"][ELEMENTS]
            case.ours[f"layer{k}.shifts"] = case.theirs[f"b_{k + 1}"][ELEMENTS]
        for z, symbol in SPECIES.items() if kind == "ZLORANET" else ():
            case.ours[f"layer{k}.down.{symbol}.weights"] = case.theirs[f"A_{k + 1}"][z].T
            case.ours[f"layer{k}.up.{symbol}.weights"] = case.theirs[f"B_{k + 1}"][z].T
    return case


CASES: dict[str, Callable[[], Case]] = {
    **{maker.__name__: maker for maker in (ani, element_embracing, deep_pot, schnet, aimnet, hipnn, pai_nn)},
    "newton_net": newton_net,
    "allegro": allegro,
    "crate": lambda: crate(heavy=True),
    "crate_equivariant": lambda: crate(lmax=2, n_tp=2, angle_style="ani"),
    "crate_key_query": lambda: crate(lmax=1, message_passing=False),
    "crate_edges": lambda: crate(lmax=2, ignore_irreps_parity=True, message_passing=False, pair_embedding_key="edges"),
    "scaled": lambda: adapted_network("ZACNET"),
    "low_rank": lambda: adapted_network("ZLORANET", ranks=[2, 2]),
}

if __name__ == "__main__":
    results = {name: make().result() for name, make in CASES.items()}
    json.dump({"fennol": version("fennol"), "positions": POSITIONS.tolist(), "cases": results}, sys.stdout)
