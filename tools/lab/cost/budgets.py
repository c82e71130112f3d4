"""Counts the instructions of each effect and preset in budgets.toml, and fails if one is over its budget."""

import argparse
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .compiler import ON, LabError
from .frame_cost import FrameCost, frame_costs, print_costs

BUDGETS = ON.parent / "budgets.toml"
# The third frame is the first that no reset affects. The cost does not depend on what the frames show.
RECORDING = ["--size", "768x432", "--frames", "3"]
# This records every second frame, four in all, because extrapolation makes nothing from the last.
HALF_RATE = ["--size", "768x432", "--frames", "7"]


@dataclass(frozen=True)
class Budget:
    name: str
    command: str
    adreno: float
    mali: float
    bytes: float


def read_budgets(path: Path) -> list[Budget]:
    try:
        budgets = [Budget(name, **entry) for name, entry in tomllib.loads(path.read_text()).items()]
    except (OSError, TypeError, tomllib.TOMLDecodeError) as error:
        raise LabError(f"{path}: {error}") from error
    if not budgets:
        raise LabError(f"{path} has no budget")
    return budgets


def overruns(budget: Budget, cost: FrameCost) -> list[str]:
    limits = [
        ("instructions on Adreno", cost.instructions["adreno"], budget.adreno),
        ("instructions on Mali", cost.instructions["mali"], budget.mali),
        # The budgets give bytes to a tenth, as the manual does.
        ("bytes", round(cost.bytes_moved, 1), budget.bytes),
    ]
    over = [f"{value:.1f} {unit} are over the budget of {limit}" for unit, value, limit in limits if value > limit]
    return [f"{budget.name}: {problem}" for problem in over + cost.faults]


def run(command: Sequence[str | Path], folder: Path) -> None:
    # The lab's lavapipe has half floats and quad operations, so the effects choose the permutations of a phone.
    done = subprocess.run([ON, "lavapipe", *command], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise LabError(f"`{' '.join(map(str, command))}` failed:\n{done.stderr}")


def measure(budgets: Sequence[Budget], programs: Path) -> dict[str, FrameCost]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        run([programs / "upframe-sample", "record", ".", "--ratio", "2", *RECORDING], scratch)
        run([programs / "upframe-sample", "half-rate", "half-rate", *HALF_RATE], scratch)
        dumps = {budget.name: scratch / f"dump-{index}" for index, budget in enumerate(budgets)}
        for budget in budgets:
            run([programs / "upframe", *budget.command.split(), "--dump-shaders", dumps[budget.name]], scratch)
        return frame_costs(dumps)


def main() -> int:
    parser = argparse.ArgumentParser(prog="budgets", description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder with upframe and upframe-sample, such as target/debug")
    parser.add_argument("--budgets", type=Path, default=BUDGETS, metavar="FILE", help="read this file of budgets")
    arguments = parser.parse_args()
    try:
        budgets = read_budgets(arguments.budgets)
        costs = measure(budgets, arguments.programs.resolve())
    except LabError as error:
        parser.exit(2, f"budgets: {error}\n")
    print_costs(costs)
    problems = [problem for budget in budgets for problem in overruns(budget, costs[budget.name])]
    for problem in problems:
        print(f"error: {problem}", file=sys.stderr)
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main())
