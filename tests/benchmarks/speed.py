#!/usr/bin/env python3
"""Times maquette beside rossi on one Rodin project, and on generated models of two sizes.

Every ratio is from this run.
rossi is an Event-B checker and generator with no prover: `cargo install rossi-cli --version 0.2.3`.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

Command = Sequence[str | Path]


def measure(command: Command) -> tuple[float, float, bytes]:
    """The seconds that it takes, its peak memory in MiB, and its output."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            err.seek(0)
            sys.exit(f'{command}: {err.read().decode()}')
        out.seek(0)
        return seconds, usage.ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10), out.read()


def medians(commands: Callable[[], Sequence[Command]], runs: int) -> list[float]:
    """The commands take turns, so that a change in the machine's load falls on all of them."""
    times = [[measure(command)[0] for command in commands()] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def beside_rossi(tool: str, rossi: str, project: Path, scratch: Path) -> None:
    copy = scratch / project.name
    copy.mkdir()
    for source in project.iterdir():
        if source.is_file():
            shutil.copyfile(source, copy / source.name)

    # rossi is several times slower if its output is there already.
    def empty() -> str:
        return tempfile.mkdtemp(dir=scratch)

    one, two = medians(lambda: [[tool, 'prove', copy, '--jobs', jobs, '--cache', empty()] for jobs in '12'], runs=3)
    measure([tool, 'prove', copy])
    validate, build, check, obligations, again = medians(
        lambda: [
            [rossi, 'validate', copy],
            [rossi, 'build', copy, '--output', empty()],
            [tool, 'check', copy],
            [tool, 'obligations', copy],
            [tool, 'prove', copy],
        ],
        runs=15,
    )
    print(f'check        {check:6.3f} s, {validate / check:4.1f} times as fast as rossi validate ({validate:.3f} s)')
    print(f'obligations  {obligations:6.3f} s, {build / obligations:4.1f} times as fast as rossi build ({build:.3f} s)')
    print(f'second prove {again:6.3f} s, {again / build:4.1f} times the time of rossi build')
    print(f'cold prove   {two:6.3f} s with 2 jobs, {one / two:4.2f} times as fast as with 1 ({one:.3f} s)')


def many_events(count: int) -> str:
    """A table of requests, with events that each serve one bounded kind of them."""
    events = ''.join(
        f"""
  event serve{n} any r where @new r ∈ REQUEST ∖ dom(cost) @room load + {n} ≤ limit
  then @note cost(r) ≔ {n} @add load ≔ load + {n} @wait waiting ≔ waiting ∪ {{r}} end"""
        for n in range(1, count + 1)
    )
    return f"""context c sets REQUEST constants limit axioms @limit limit ∈ ℕ end
machine m sees c variables cost load waiting
invariants @cost cost ∈ REQUEST ⇸ ℕ @load load ∈ 0‥limit @waiting waiting ⊆ dom(cost)
events
  event INITIALISATION then @a cost ≔ ∅ @b load ≔ 0 @c waiting ≔ ∅ end
  event reset then @a cost ≔ ∅ @b load ≔ 0 @c waiting ≔ ∅ end{events}
end"""


def many_constants(count: int) -> str:
    """An enumerated set of states, with the same 90 events whatever its size."""
    names = [f's{n}' for n in range(count)]
    step = count // 100
    events = ''.join(
        f"""
  event move{n} where @at state = s{n * step + 1} then @to state ≔ s{n * step + 2} @log seen ≔ seen ∪ {{state}} end"""
        for n in range(90)
    )
    return f"""context c sets STATE constants {' '.join(names)}
axioms @states partition(STATE, {', '.join('{' + name + '}' for name in names)}) end
machine m sees c variables state seen
invariants @seen seen ⊆ STATE ∖ {{s0}} @state state ≠ s0 @last state = {names[-1]} ⇒ seen = ∅
events
  event INITIALISATION then @a state ≔ s1 @b seen ≔ ∅ end{events}
end"""


def scaling(tool: str, scratch: Path) -> None:
    for what, model, sizes in [('events', many_events, (200, 2000)), ('constants', many_constants, (100, 1000))]:
        for size in sizes:
            source = scratch / f'{what}{size}.eventb'
            source.write_text(model(size), encoding='utf-8')
            command = [tool, 'prove', str(source), '--format', 'json', '--deadlock', 'off', '--cache']
            seconds, memory, out = sorted(measure(command + [tempfile.mkdtemp(dir=scratch)]) for _ in range(3))[1]
            statuses = [obligation['status'] for obligation in json.loads(out)['obligations']]
            count = len(statuses)
            print(
                f'{size:5} {what:9} {statuses.count("proved"):5} of {count:5} proved;'
                f' {1000 * seconds / count:.2f} ms and {1024 * memory / count:.0f} KiB for each'
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        'project', type=Path, nargs='?', help='a Rodin folder; without it, only generated models are timed'
    )
    parser.add_argument('--tool', default='target/release/maquette')
    parser.add_argument('--rossi', default='rossi')
    arguments = parser.parse_args()
    for program in [arguments.tool] + ([arguments.rossi] if arguments.project else []):
        if not shutil.which(program):
            sys.exit(f'cannot find {program}')
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.project:
            beside_rossi(arguments.tool, arguments.rossi, arguments.project.resolve(), Path(scratch))
        scaling(arguments.tool, Path(scratch))


if __name__ == '__main__':
    main()
