#!/usr/bin/env python3
"""Times `maquette explore` on one machine at several sizes of a carrier set, with one thread and with two."""

import argparse
import json
import statistics
import sys

from speed import measure


def row(tool: str, project: str, machine: str, size: str, runs: int) -> str:
    command = [tool, 'explore', project, machine, '--size', size, '--exhaust', '--deadlock', 'off', '--format', 'json']
    # They take turns, so that a change in the machine's load falls on both.
    rounds = [[measure([*command, '--jobs', jobs]) for jobs in '12'] for _ in range(runs)]
    if len({output for both in rounds for _, _, output in both}) > 1:
        sys.exit(f'{size}: the reports differ')
    one, two = (statistics.median(seconds for seconds, _, _ in column) for column in zip(*rounds, strict=True))
    _, mebibytes, output = rounds[0][0]
    instance = json.loads(output)['instances'][0]
    if instance['result'] != 'complete':
        sys.exit(f'{size}: the result is {instance["result"]}')
    states, transitions = instance['states'], instance['transitions']
    figures = f'{one:9.2f}{one / transitions * 1e9:15.0f}{mebibytes * 2**20 / states:13.0f}{one / two:10.2f}'
    return f'{size:10}{states:10}{transitions:13}{figures}'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('project')
    parser.add_argument('machine')
    parser.add_argument('sizes', nargs='+', metavar='SET=N')
    parser.add_argument('--tool', default='target/release/maquette')
    parser.add_argument('--runs', type=int, default=5)
    arguments = parser.parse_args()
    print('size          states  transitions  seconds  ns/transition  bytes/state  two jobs')
    for size in arguments.sizes:
        print(row(arguments.tool, arguments.project, arguments.machine, size, arguments.runs), flush=True)


if __name__ == '__main__':
    main()
