//! Follows the tutorial and other worked examples, and compares what they show with what happens.

use std::fs;

use crate::Folder;

#[test]
fn the_tutorial_shows_what_happens() {
    assert_eq!(follow(include_str!("../docs/tutorial.md")), Some(0));
}

#[test]
fn the_readme_shows_the_trace_of_its_bug() {
    assert_eq!(follow(section(include_str!("../README.md"), "## Finding a bug")), Some(1));
}

#[test]
fn the_page_on_exploring_shows_what_happens() {
    assert_eq!(follow(section(include_str!("../docs/exploring.md"), "# Exploring")), Some(0));
}

#[test]
fn the_page_on_finding_invariants_shows_what_happens() {
    assert_eq!(follow(section(include_str!("../docs/suggesting.md"), "# Finding invariants")), Some(0));
}

fn section<'a>(page: &'a str, heading: &str) -> &'a str {
    page.split_once(heading).unwrap().1.split("\n## ").next().unwrap()
}

/// Writes the files that a page gives and runs its commands. It returns the last exit status.
fn follow(page: &str) -> Option<i32> {
    let (folder, mut last) = (Folder::with(&[]), None);
    let pieces: Vec<_> = page.split("```").collect();
    for pair in pieces.chunks_exact(2) {
        let Some(dialogue) = pair[1].strip_prefix("console") else {
            let name = pair[0].trim_end().strip_suffix("`:").unwrap().rsplit('`').next().unwrap();
            folder.write(name, pair[1].trim_start().as_bytes());
            continue;
        };
        for exchange in dialogue.split("\n$ ").skip(1) {
            let (line, shown) = exchange.split_once('\n').unwrap();
            let out = match line.split_once(' ').unwrap() {
                ("cat", name) => fs::read_to_string(folder.0.path().join(name)).unwrap(),
                ("maquette", arguments) => {
                    let typed: Vec<_> = shown.lines().filter_map(|line| line.strip_prefix("> ")).collect();
                    let run = folder.pipe(arguments, &typed.join("\n"));
                    assert_eq!(run.err, "");
                    last = Some(run.status);
                    run.out
                }
                _ => panic!("the tutorial runs `{line}`"),
            };
            assert_eq!(out.trim_end(), shown.trim_end(), "{line}\n{out}");
        }
    }
    last
}
