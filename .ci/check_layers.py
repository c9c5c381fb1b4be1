"""Checks that each folder of source/ includes only those above it in doc/architecture.md.

Nor may one feature include another.
"""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    order = re.findall(
        r"^\| `(\w+)` \|", (ROOT / "doc" / "architecture.md").read_text(), re.MULTILINE
    )
    faults = []
    for top in ROOT / "source", ROOT / "include" / "perideal":
        for file in [*top.glob("*/**/*.h"), *top.glob("*/**/*.cc")]:
            own = file.relative_to(top).parts[0]
            for used in re.findall(r'#include (?:"|<perideal/)(\w+)/', file.read_text()):
                if order.index(used) > order.index(own):
                    faults.append(f"{file}: {own} must not use {used}")
    for feature in filter(Path.is_dir, (ROOT / "source" / "physics").iterdir()):
        for file in [*feature.rglob("*.h"), *feature.rglob("*.cc")]:
            for used in set(re.findall(r'#include "physics/(\w+)/', file.read_text())):
                if used != feature.name:
                    faults.append(f"{file}: the feature {feature.name} must not use {used}")
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
