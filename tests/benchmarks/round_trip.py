#!/usr/bin/env python3
"""Imports Rodin projects, exports them again, and checks that each still has the same obligations.

With --rossi, `rossi validate` must also accept each export whose original it accepts.
rossi is an Event-B checker of its own: `cargo install rossi-cli --version 0.2.3`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

# The component, the name, the goal and the hypotheses.
Obligation = tuple[str, str, str, tuple[str, ...]]


class Mismatch(Exception):
    pass


def output(*command: str | Path) -> str:
    run = subprocess.run(command, capture_output=True, encoding='utf-8', check=False)
    if run.returncode != 0:
        raise Mismatch(f'{" ".join(map(str, command))} exits with {run.returncode}\n{run.stdout}{run.stderr}')
    return run.stdout


def obligations(tool: str, project: Path) -> Counter[Obligation]:
    listed = json.loads(output(tool, 'obligations', project, '--format', 'json'))['obligations']
    return Counter((it['component'], it['name'], it['goal'], tuple(it['hypotheses'])) for it in listed)


def is_valid(rossi: str, project: Path) -> bool:
    return subprocess.run([rossi, 'validate', project], capture_output=True, check=False).returncode == 0


def round_trip(tool: str, project: Path, scratch: Path) -> tuple[Path, int]:
    """The export, and how many obligations it has."""
    text, exported = scratch / 'text', scratch / 'exported'
    output(tool, 'import', project, text, '--no-proofs')
    output(tool, 'export', 'rodin', text, exported)
    before, after = obligations(tool, project), obligations(tool, exported)
    if before != after:
        names = sorted({f'{component}/{name}' for component, name, _, _ in (before - after) + (after - before)})
        raise Mismatch(f'{len(names)} obligations differ, such as {", ".join(names[:3])}')
    return exported, after.total()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('projects', nargs='+', type=Path, metavar='RODIN_PROJECT')
    parser.add_argument('--tool', default='target/release/maquette')
    parser.add_argument('--rossi', metavar='PATH')
    arguments = parser.parse_args()
    failed = same = accepted = 0
    for project in arguments.projects:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                exported, count = round_trip(arguments.tool, project, Path(scratch))
                if arguments.rossi and is_valid(arguments.rossi, project):
                    output(arguments.rossi, 'validate', exported)
                    accepted += 1
                same += count
            except Mismatch as mismatch:
                print(f'{project}: {mismatch}', flush=True)
                failed += 1
    total = len(arguments.projects)
    print(f'{total - failed} of {total} projects come back the same, with {same} obligations')
    if arguments.rossi:
        print(f'rossi accepts {accepted} of those, and their exports')
    sys.exit(1 if failed else 0)


if __name__ == '__main__':
    main()
