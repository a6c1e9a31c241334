#!/usr/bin/env python3
"""Imports Rodin projects, and formats each in every notation. The obligations and the comments must stay, and a second
formatting must change nothing."""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from round_trip import Mismatch, obligations, output


def comments(project: Path) -> list[str]:
    """An import writes no other kind."""
    texts = (file.read_text(encoding='utf-8') for file in sorted(project.rglob('*.eventb')))
    return [comment.rstrip() for text in texts for comment in re.findall(r'//.*', text)]


def check(tool: str, project: Path, text: Path) -> tuple[int, int]:
    """How many obligations and comments it has."""
    output(tool, 'import', project, text, '--no-proofs')
    before = obligations(tool, text), comments(text)
    for notation in ['keep', 'ascii', 'unicode']:
        output(tool, 'fmt', text, '--notation', notation)
        output(tool, 'fmt', text, '--notation', notation, '--check')
        if (obligations(tool, text), comments(text)) != before:
            raise Mismatch(f'the obligations or the comments differ with --notation {notation}')
    return before[0].total(), len(before[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('projects', nargs='+', type=Path, metavar='RODIN_PROJECT')
    parser.add_argument('--tool', default='target/release/maquette')
    arguments = parser.parse_args()
    kept: list[tuple[int, int]] = []
    for project in arguments.projects:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                kept.append(check(arguments.tool, project, Path(scratch) / 'text'))
            except Mismatch as mismatch:
                print(f'{project}: {mismatch}', flush=True)
    totals = f'{sum(count for count, _ in kept)} obligations and {sum(count for _, count in kept)} comments'
    print(f'{len(kept)} of {len(arguments.projects)} projects keep their {totals}, and format only once')
    sys.exit(0 if len(kept) == len(arguments.projects) else 1)


if __name__ == '__main__':
    main()
