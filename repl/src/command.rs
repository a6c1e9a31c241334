//! The commands, as opposed to tactics.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Animate,
    Discard,
    Disprove,
    Goto,
    Help,
    Hint,
    List,
    Next,
    Quit,
    Redo,
    Reload,
    Replay,
    Save,
    Script,
    Search,
    Show,
    Suggest,
    Tree,
    Undo,
}

pub(crate) struct Entry {
    pub(crate) command: Command,
    /// Its name, then its arguments.
    pub(crate) form: &'static str,
    pub(crate) effect: &'static str,
}

const fn entry(command: Command, form: &'static str, effect: &'static str) -> Entry {
    Entry { command, form, effect }
}

#[rustfmt::skip]
pub(crate) const COMMANDS: &[Entry] = &[
    entry(Command::List, "list [all] [PATTERN]", "List what is undischarged or unsaved, or with `all` every obligation"),
    entry(Command::Goto, "goto COMPONENT/NAME", "Go to an obligation, or to the first undischarged one whose name has this part"),
    entry(Command::Next, "next", "Go to the next undischarged obligation"),
    entry(Command::Show, "show [all|goals|FACT|NAME]", "Show the goal, all its hypotheses, every open goal, a fact, or the type of a name"),
    entry(Command::Hint, "hint", "List tactics that apply to the goal"),
    entry(Command::Disprove, "disprove", "Look for a counterexample to the goal"),
    entry(Command::Animate, "animate", "Look for a run that makes the obligation false, and step through it"),
    entry(Command::Suggest, "suggest [MACHINE] [--write]", "Look for the invariants that a machine lacks, and with `--write` add them"),
    entry(Command::Search, "search PATTERN, …", "Find hypotheses and lemmas by name or by form, as in `search card(_ \\/ _)`"),
    entry(Command::Undo, "undo [N|all]", "Take back steps"),
    entry(Command::Redo, "redo [N|all]", "Take the steps that were undone, or that a replay did not reach"),
    entry(Command::Tree, "tree", "Show the proof so far, with the goal of each step"),
    entry(Command::Script, "script", "Show the steps as they would be saved"),
    entry(Command::Replay, "replay [COMPONENT/NAME]", "Start afresh with the script of this obligation or another, as far as it works"),
    entry(Command::Save, "save", "Write every finished proof to its .proof file"),
    entry(Command::Discard, "discard [COMPONENT/NAME]", "Forget an unsaved proof"),
    entry(Command::Reload, "reload", "Read the project again, and replay the unsaved steps"),
    entry(Command::Help, "help [WORD]", "Explain a command or a tactic, or the ASCII `symbols`"),
    entry(Command::Quit, "quit", "Leave, as Ctrl-D does. Finished proofs that are unsaved come back next time"),
];

impl Entry {
    pub(crate) fn name(&self) -> &'static str {
        first_word(self.form)
    }

    pub(crate) fn named(word: &str) -> Option<&'static Self> {
        let word = match word {
            "exit" => "quit",
            "?" => "help",
            other => other,
        };
        COMMANDS.iter().find(|entry| entry.name() == word)
    }

    pub(crate) fn takes_arguments(&self) -> bool {
        self.form != self.name()
    }
}

pub(crate) fn first_word(text: &str) -> &str {
    text.split_whitespace().next().unwrap_or_default()
}
