"""HiGHS, and the plain integer programme over all candidate disks of a strip."""
# mypy: disable-error-code="import-untyped, import-not-found, no-untyped-call"

import time
from dataclasses import dataclass, replace
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse, spatial

from ..mississippi import Floats

GAP = 1e-4


@dataclass(frozen=True)
class Model:
    k: int = 1
    site_cost: float = 0.0
    max_range: float = 3.0


@dataclass(frozen=True)
class Answer:
    seconds: float
    cost: float
    bound: float
    proven: bool
    columns: int


def smallest_disks(targets: Floats, bank: float) -> Floats:
    """Rows of x, y and radius: the smallest disks on a bank through one target or through two."""
    x, height = targets[:, 0], np.abs(targets[:, 1] - bank)
    left, right = np.nonzero(x[:, None] < x[None, :])
    apart = x[right] - x[left]
    shift = (apart + (height[right] ** 2 - height[left] ** 2) / apart) / 2
    between = (shift > 0) & (shift < apart)
    centres = np.concatenate([x, (x[left] + shift)[between]])
    radii = np.concatenate([height, np.hypot(shift, height[left])[between]])
    return np.column_stack([centres, np.full_like(centres, bank), radii])


def solve(targets: Floats, model: Model, time_limit: float) -> Answer:
    """Covers targets on the strip of width 1 with alpha 2, timed from coordinates to answer."""
    start = time.perf_counter()
    disks = np.vstack([smallest_disks(targets, bank) for bank in (0.0, 1.0)])
    disks = disks[disks[:, 2] <= model.max_range]
    holds = sparse.csr_array(
        spatial.distance.cdist(disks[:, :2], targets) <= disks[:, 2:] * (1 + 1e-11)
    )
    most, least = (np.full(count, float(model.k)) for count in holds.shape)
    answer = minimise(model.site_cost + disks[:, 2] ** 2, most, holds.T, least, time_limit)
    return replace(answer, seconds=time.perf_counter() - start)


def minimise(
    costs: Floats, most: Floats, matrix: sparse.sparray, least: Floats, time_limit: float
) -> Answer:
    """The least `costs @ x` over whole numbers from 0 to `most` with `matrix @ x >= least`."""
    start, columns = time.perf_counter(), sparse.csc_array(matrix, dtype=float)
    programme = highspy.HighsLp()
    programme.num_row_, programme.num_col_ = columns.shape
    programme.col_cost_ = costs
    programme.col_lower_ = np.zeros(len(costs))
    programme.col_upper_ = most
    programme.row_lower_ = least
    programme.row_upper_ = np.full(len(least), np.inf)
    programme.integrality_ = [highspy.HighsVarType.kInteger] * len(costs)
    programme.a_matrix_.start_ = columns.indptr
    programme.a_matrix_.index_ = columns.indices
    programme.a_matrix_.value_ = columns.data

    highs = _solver(time_limit)
    highs.passModel(programme)
    return _run(highs, start)


def solve_saved(path: Path, time_limit: float) -> Answer:
    """Solves an MPS file. Reading it is not timed."""
    highs = _solver(time_limit)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {path}")
    return _run(highs, time.perf_counter())


def _solver(time_limit: float) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.setOptionValue("mip_rel_gap", GAP)
    highs.setOptionValue("time_limit", float(time_limit))
    return highs


def _run(highs: highspy.Highs, start: float) -> Answer:
    highs.run()
    seconds, info = time.perf_counter() - start, highs.getInfo()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    cost, bound = info.objective_function_value, info.mip_dual_bound
    return Answer(seconds, cost, bound, proven, highs.getNumCol())
