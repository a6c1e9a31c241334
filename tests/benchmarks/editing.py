#!/usr/bin/env python3
"""Times `maquette lsp` on a copy of a project in text, as guards are edited, and watches its memory. It needs Linux.

Each edit is to a guard that a seed picks, in any machine. It is made when the one before has had its answer, so the
server is usually still at work on that.
"""

import argparse
import json
import queue
import random
import re
import shutil
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]
PATIENCE = 300


@dataclass(frozen=True)
class Guard:
    file: Path
    event_line: int
    line: int


class Editor:
    def __init__(self, tool: str, files: list[Path]) -> None:
        self.server = subprocess.Popen([tool, 'lsp'], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.heard: queue.Queue[Json] = queue.Queue()
        self.version = 0
        self.texts = {file: file.read_text(encoding='utf-8').split('\n') for file in files}
        threading.Thread(target=self.listen, daemon=True).start()
        self.send('initialize', {'capabilities': {'experimental': {'maquetteVerdicts': True}}}, id=1)
        for file, lines in self.texts.items():
            document = {'uri': file.as_uri(), 'languageId': 'eventb', 'version': 0, 'text': '\n'.join(lines)}
            self.send('textDocument/didOpen', {'textDocument': document})

    def listen(self) -> None:
        assert self.server.stdout
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            self.heard.put(json.loads(self.server.stdout.read(int(header.split(b':')[1]))))

    def send(self, method: str, parameters: Json, **more: int) -> None:
        assert self.server.stdin
        body = json.dumps({'jsonrpc': '2.0', 'method': method, 'params': parameters, **more}).encode()
        self.server.stdin.write(b'Content-Length: %d\r\n\r\n%b' % (len(body), body))
        self.server.stdin.flush()

    def change(self, guard: Guard, edit: Callable[[str, str], str]) -> None:
        """The edit gets the label and the formula, and applies to the text as it was at first."""
        lines = list(self.texts[guard.file])
        label, formula = lines[guard.line].split(maxsplit=1)
        lines[guard.line] = edit(label, formula)
        self.version += 1
        document = {'uri': guard.file.as_uri(), 'version': self.version}
        self.send('textDocument/didChange', {'textDocument': document, 'contentChanges': [{'text': '\n'.join(lines)}]})

    def wait(self, method: str, file: Path, test: Callable[[Json], bool]) -> Json:
        while True:
            message = self.heard.get(timeout=PATIENCE)
            news: Json = message.get('params', {})
            is_current = news.get('uri') == file.as_uri() and news.get('version') == self.version
            if message.get('method') == method and is_current and test(news):
                return news

    def errors(self, guard: Guard, edit: Callable[[str, str], str]) -> float:
        def is_shown(news: Json) -> bool:
            return any(it['severity'] == 1 and 'code' not in it for it in news['diagnostics'])

        start = time.perf_counter()
        self.change(guard, edit)
        self.wait('textDocument/publishDiagnostics', guard.file, is_shown)
        return time.perf_counter() - start

    def verdicts(self, guard: Guard, edit: Callable[[str, str], str]) -> float | None:
        """None if the edit leaves an error, or an event with no obligation."""

        def marks(news: Json) -> list[Json]:
            return [mark for mark in news['marks'] if mark['line'] == guard.event_line]

        start = time.perf_counter()
        self.change(guard, edit)
        news = self.wait('maquette/verdicts', guard.file, lambda news: not any(it['pending'] for it in marks(news)))
        return time.perf_counter() - start if marks(news) and not news['counts']['errors'] else None

    def restore(self, guard: Guard) -> None:
        self.change(guard, lambda label, formula: f'{label} {formula}')

    def rest(self, guard: Guard) -> None:
        self.restore(guard)
        self.wait('maquette/verdicts', guard.file, lambda news: bool(news['counts']['done']))

    def processes(self) -> list[int]:
        children = Path(f'/proc/{self.server.pid}/task').glob('*/children')
        return [self.server.pid, *(int(child) for file in children for child in file.read_text().split())]

    def mebibytes(self) -> float:
        return sum(int(Path(f'/proc/{pid}/statm').read_text().split()[1]) for pid in self.processes()) / 256


def guards(file: Path) -> list[Guard]:
    """Those that have one line to themselves, as `maquette import` writes them."""
    found, event_line, is_in_guards = [], 0, False
    lines = file.read_text(encoding='utf-8').split('\n')
    for number, line in enumerate(lines):
        if re.match(r'\s*(\w+ )?event ', line):
            event_line = number
        if line.strip() in ('where', 'with', 'then', 'end'):
            is_in_guards = line.strip() == 'where'
        elif (
            is_in_guards and re.match(r'\s*@\w+ ', line) and re.match(r'\s*(@|//|(with|then|end)$)', lines[number + 1])
        ):
            found.append(Guard(file, event_line, number))
    return found


def report(title: str, measured: list[float | None]) -> None:
    times = sorted(1000 * seconds for seconds in measured if seconds is not None)
    print(f'{title:52}{len(times):6}{statistics.median(times):9.0f}{times[len(times) * 9 // 10]:9.0f}', flush=True)


def measure(tool: str, project: Path, rounds: int, edits: int) -> None:
    every = [guard for file in sorted(project.glob('*.eventb')) for guard in guards(file)]
    editor, chance = Editor(tool, sorted({guard.file for guard in every})), random.Random(1)
    start = time.perf_counter()
    editor.rest(every[0])
    print(f'From cold, the verdicts and traces take {time.perf_counter() - start:.1f} s.\n')
    print(f'{"from an edit to":52} edits   median  90th ms')
    kinds: list[tuple[str, Callable[[Guard, Callable[[str, str], str]], float | None], str]] = [
        ('its error of syntax', editor.errors, '{label} {formula} ∧'),
        ('its error of type', editor.errors, '{label} ({formula}) ∧ TRUE = {number}'),
        ("its event's verdicts, with the guard strengthened", editor.verdicts, '{label} ({formula}) ∧ {number} ≥ 0'),
        ("its event's verdicts, with the guard made useless", editor.verdicts, '{label} ({formula}) ∨ {number} ≥ 0'),
    ]

    def once(kind: int, name: str = '') -> float | None:
        (_, timed, form), guard = kinds[kind], chance.choice(every)
        form += f' ∧ (∃{name}·{name} = 1)' if name and kind == 2 else f' {name}' if name else ''
        seconds = timed(guard, lambda label, formula: form.format(label=label, formula=formula, number=editor.version))
        editor.restore(guard)
        return seconds

    for kind, (title, _, _) in enumerate(kinds):
        report(title, [once(kind) for _ in range(rounds)])
    if edits:
        print('\nMemory at rest, as each edit brings in a new name:\n edits    MiB  engines')
    engines: set[int] = set()
    for done in range(0, edits + 1, 100) if edits else []:
        for number in range(done - 100, done) if done else []:
            once(2 if number % 2 else 0, f'fresh_name_{number}')
        editor.rest(every[0])
        time.sleep(2)
        editor.rest(every[0])
        engines.update(editor.processes()[1:])
        print(f'{done:6}{editor.mebibytes():7.0f}{len(engines):9}', flush=True)
    editor.server.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('project', type=Path)
    parser.add_argument('--tool', default='target/release/maquette')
    parser.add_argument('--rounds', type=int, default=100, help='edits of each kind that are timed')
    parser.add_argument('--edits', type=int, default=1000, help='edits over which the memory is watched')
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(arguments.project, Path(scratch) / 'p', ignore=shutil.ignore_patterns('.maquette'))
        measure(arguments.tool, copy, arguments.rounds, arguments.edits)


if __name__ == '__main__':
    main()
