#!/usr/bin/env python3
"""Times `maquette prove` on projects, and checks that the verdicts do not depend on the number of jobs."""

import argparse
import json
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

Obligation = dict[str, Any]


def prove(tool: str, project: Path, jobs: int) -> tuple[list[Obligation], float]:
    start = time.monotonic()
    command = [tool, 'prove', str(project), '--format', 'json', '--no-cache', '--deadlock', 'off', '--jobs', str(jobs)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f'{project}: {done.stderr}')
    return json.loads(done.stdout)['obligations'], time.monotonic() - start


def verdicts(obligations: list[Obligation]) -> list[tuple[str, str, str, str | None]]:
    return [(o['component'], o['name'], o['status'], o.get('reason')) for o in obligations]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('projects', nargs='+', type=Path)
    parser.add_argument('--tool', default='target/release/maquette')
    parser.add_argument('--jobs', type=int, default=2)
    parser.add_argument(
        '--compare-jobs', type=int, metavar='N', help='run again with N jobs, and fail if a verdict differs'
    )
    arguments = parser.parse_args()

    total, count = 0.0, 0
    millis: list[float] = []
    differing: list[str] = []
    for project in arguments.projects:
        obligations, seconds = prove(arguments.tool, project, arguments.jobs)
        proved = [o['millis'] for o in obligations if o['status'] == 'proved']
        print(f'{project.name:24}{len(proved):6} of{len(obligations):6}{seconds:8.1f} s', flush=True)
        total, count, millis = total + seconds, count + len(obligations), millis + proved
        if arguments.compare_jobs and verdicts(prove(arguments.tool, project, arguments.compare_jobs)[0]) != verdicts(
            obligations
        ):
            differing.append(project.name)

    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10)
    print(f'{len(millis)} of {count} proved in {total:.0f} s; peak memory {peak:.0f} MiB')
    if millis:
        print(f'median for a proved obligation: {statistics.median(millis):.2f} ms')
    if arguments.compare_jobs:
        print(f'verdicts differ in: {", ".join(differing)}' if differing else 'verdicts are the same')
    return bool(differing)


if __name__ == '__main__':
    sys.exit(main())
