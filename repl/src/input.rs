//! Reads commands and steps, from a terminal or a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use crate::completion::Vocabulary;
use crate::recovery::Store;
use crate::screen;

const PROMPT: &str = "> ";
const CONTINUATION: &str = "| ";
const HISTORY_LINES: usize = 2000;

pub(crate) struct Input {
    editor: Option<Editor<Vocabulary, FileHistory>>,
    history: Option<PathBuf>,
    /// Lines that were pasted together, or read too early.
    ahead: VecDeque<String>,
}

enum Line {
    Text(String),
    Cancelled,
    End,
}

impl Input {
    pub(crate) fn new(store: &Store) -> Self {
        let editor = || {
            let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LINES);
            Editor::with_config(config.ok()?.build()).ok()
        };
        let mut editor = io::stdin().is_terminal().then(editor).flatten();
        let history = editor.as_ref().and_then(|_| store.history());
        if let (Some(editor), Some(history)) = (&mut editor, &history) {
            // There is none the first time.
            let _ = editor.load_history(history);
        }
        Self { editor, history, ahead: VecDeque::new() }
    }

    /// One command or step, or `None` at the end. A line that is plainly unfinished goes on over indented lines.
    pub(crate) fn read(&mut self, vocabulary: impl FnOnce() -> Vocabulary) -> io::Result<Option<String>> {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(vocabulary()));
        }
        let first = match self.line(PROMPT, "")? {
            Line::Text(text) => text,
            Line::Cancelled => String::new(),
            Line::End => return Ok(None),
        };
        // The dashes of a pasted script say nothing that the order of its steps does not.
        let mut step = first.trim();
        while let Some(rest) = step.strip_prefix("- ") {
            step = rest.trim_start();
        }
        let (margin, mut text) = (first.trim_end().len() - step.len(), step.to_owned());
        self.echo(PROMPT, &first);
        while is_unfinished(step) {
            match self.line(CONTINUATION, &" ".repeat(margin + 2))? {
                Line::Text(line) if line.trim().is_empty() => break,
                Line::Text(line) if line.bytes().take_while(|byte| b" \t".contains(byte)).count() > margin => {
                    self.echo(CONTINUATION, &line);
                    text = format!("{text}\n{}", line[margin..].trim_end());
                }
                Line::Text(line) => {
                    self.ahead.push_front(line);
                    break;
                }
                Line::Cancelled => return Ok(Some(String::new())),
                Line::End => break,
            }
        }
        Ok(Some(text))
    }

    /// One line as it stands, or `None` at the end.
    pub(crate) fn read_line(
        &mut self,
        prompt: &str,
        vocabulary: impl FnOnce() -> Vocabulary,
    ) -> io::Result<Option<String>> {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(vocabulary()));
        }
        Ok(match self.line(prompt, "")? {
            Line::Text(text) => {
                self.echo(prompt, &text);
                Some(text.trim().into())
            }
            Line::Cancelled => Some(String::new()),
            Line::End => None,
        })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    /// So that the output of a piped run reads like a dialogue.
    fn echo(&self, prompt: &str, line: &str) {
        if self.editor.is_none() && !line.trim().is_empty() {
            screen::line(&format!("{prompt}{line}"));
        }
    }

    fn line(&mut self, prompt: &str, initial: &str) -> io::Result<Line> {
        if self.ahead.is_empty() {
            let text = match &mut self.editor {
                Some(editor) => match editor.readline_with_initial(prompt, (initial, "")) {
                    Ok(text) => {
                        // History is a convenience, and not worth an error.
                        let _ = editor.add_history_entry(&text);
                        let _ = self.history.as_ref().map(|history| editor.append_history(history));
                        text
                    }
                    Err(ReadlineError::Interrupted) => return Ok(Line::Cancelled),
                    Err(ReadlineError::Eof) => return Ok(Line::End),
                    Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                        screen::warn("that line is not valid UTF-8");
                        return Ok(Line::Cancelled);
                    }
                    Err(error) => return Err(io::Error::other(error)),
                },
                None => {
                    let mut bytes = Vec::new();
                    if io::stdin().lock().read_until(b'\n', &mut bytes)? == 0 {
                        return Ok(Line::End);
                    }
                    String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned()
                }
            };
            self.ahead.extend(text.lines().map(str::to_owned));
        }
        Ok(Line::Text(self.ahead.pop_front().unwrap_or_default()))
    }
}

fn is_unfinished(line: &str) -> bool {
    let last = line.split_whitespace().next_back().unwrap_or_default();
    let is_command = crate::command::Entry::named(crate::command::first_word(line)).is_some();
    let awaits_tactic = ["by", "then", "else", "try", "repeat", "all"].contains(&last);
    let awaits_links = crate::command::first_word(line) == "calc" || line.contains(" by calc ");
    !is_command && (awaits_links || awaits_tactic && crate::attempt::parse(line).is_err())
}
