//! A real Neovim, set up as the manual says. `neovim.lua` works in it, and notes what it sees.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::{GARAGE, SCRIPT, SETTINGS};
use crate::Folder;

#[test]
#[ignore = "needs nvim 0.11 or later"]
fn neovim_shows_errors_verdicts_and_goals_and_fixes_and_renames() {
    let manual = include_str!("../../docs/editor.md");
    let (setup, _) = manual.split_once("```lua\n").unwrap().1.split_once("```").unwrap();
    let folder = Folder::with(&[
        ("my café/garage.eventb", &GARAGE.replace("dom(bay)", "dom(bya)")),
        ("my café/site.proof", SCRIPT),
        ("my café/maquette.toml", SETTINGS.1),
        ("init.lua", setup),
        ("work.lua", include_str!("neovim.lua")),
    ]);
    let programs = [Path::new(env!("CARGO_BIN_EXE_maquette")).parent().unwrap().into()];
    let path =
        std::env::join_paths(programs.into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())));
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-l", "work.lua"]).current_dir(folder.0.path());
    let output = neovim.env("PATH", path.unwrap()).env("XDG_STATE_HOME", folder.0.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let seen: Value = serde_json::from_str(&folder.report("seen.json")).unwrap();
    let expected = json!({
        "error": "20: `bya` is not declared",
        "underlined": "bya",
        "fix": "Change `bya` to `bay`",
        "verdict": "13: enter/bay/INV is refuted: the model is wrong",
        "hint": "✓ 2 proved",
        "goal": "⊢ 101 ∗ capacity ∈ ℕ ∧ 10201 ∗ capacity ∗ capacity = 101 ∗ capacity ∗ (101 ∗ capacity)",
    });
    assert_eq!(seen, expected);
    assert_eq!(folder.report("my café/site.proof"), SCRIPT.replace("capacity", "bays"));
    crate::run_in(&folder.0.path().join("my café"), "prove .").exits(0);
}
