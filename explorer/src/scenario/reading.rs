//! Reads the text format. Each line starts with a keyword, so no name of a model can be taken for one.

use std::num::NonZeroU32;

use maquette_syntax::{Diagnostic, Place, Source};

use super::instances::LARGEST_SET;
use super::{Check, Cursor, Line, Scenario, Set, VERSION};

const KEYWORDS: [&str; 9] = ["machine", "set", "size", "constant", "step", "check", "enabled", "disabled", "repeat"];

pub(super) fn read(source: &Source) -> Result<Scenario, Diagnostic> {
    let (mut scenario, mut start) = (Scenario::empty(source, false), 0);
    let lines = Vec::from_iter(source.text().split('\n').map(|line| {
        start += line.len() + 1;
        source.place(start - line.len() - 1..start - 1)
    }));
    let mut cursors = lines.iter().map(Cursor::new).filter(|cursor| !cursor.is_finished());
    header(cursors.next().unwrap_or_else(|| Cursor::new(&lines[0])))?;
    for mut cursor in cursors {
        scenario.add(&mut cursor)?;
        cursor.finish()?;
    }
    Ok(scenario)
}

fn header(mut cursor: Cursor) -> Result<(), Diagnostic> {
    if !(cursor.keyword("maquette") && cursor.keyword("trace")) {
        return Err(cursor.expected(&format!("`maquette trace {VERSION}`, with which a trace starts")));
    }
    let version = cursor.word("the version of the format")?;
    match version.text().parse::<u64>() {
        Ok(1) => cursor.finish(),
        Ok(later @ 2..) => {
            let message = format!("this trace is in format {later}, and this maquette reads up to format {VERSION}");
            Err(Diagnostic::error(&version, message).with_mend("use a later maquette"))
        }
        _ => Err(Diagnostic::error(&version, format!("expected the version of the format, which is {VERSION}"))),
    }
}

impl Scenario {
    fn add(&mut self, cursor: &mut Cursor) -> Result<(), Diagnostic> {
        let keyword = cursor.word("a keyword, such as `step`")?;
        let refuse = |fault: &str| Err(Diagnostic::error(&keyword, format!("`{}` {fault}", keyword.text())));
        match (keyword.text(), self.steps.last_mut()) {
            ("machine" | "set" | "size" | "constant", Some(_)) => return refuse("must come before the steps"),
            ("check" | "enabled" | "disabled" | "repeat", None) => return refuse("must come after a step"),
            ("machine", _) if self.machine.is_some() => return refuse("can stand only once"),
            ("repeat", _) if self.cycle.is_some() => return refuse("can stand only once"),
            ("machine", _) => self.machine = Some(cursor.label("the name of a machine")?),
            ("set" | "size", _) => self.sets.push(set(cursor, keyword.text() == "set", &self.sets)?),
            ("constant", _) => self.constants.push(cursor.binding(&self.constants)?),
            ("step", _) => self.steps.push(step(cursor)?),
            ("check", Some(last)) => last.checks.push(Check::Holds(cursor.formula()?)),
            (word @ ("enabled" | "disabled"), Some(last)) => {
                last.checks.push(Check::Event { call: cursor.call()?, condition: None, is_enabled: word == "enabled" })
            }
            ("repeat", _) => self.cycle = Some((self.steps.len(), keyword.clone())),
            (word, _) => {
                let error = Diagnostic::error(&keyword, format!("a line cannot start with `{word}`"));
                let error = error.with_note(format!("the keywords are {}", KEYWORDS.join(", ")));
                return Err(error.with_suggestion(word, KEYWORDS));
            }
        }
        Ok(())
    }
}

fn set(cursor: &mut Cursor, is_listed: bool, earlier: &[Set]) -> Result<Set, Diagnostic> {
    let (name, mut members) = (cursor.word("the name of a carrier set")?, Vec::<Place>::new());
    if earlier.iter().any(|set| set.name.text() == name.text()) {
        return Err(Diagnostic::error(&name, format!("`{}` is given twice", name.text())));
    }
    cursor.require("=")?;
    let size = if is_listed {
        cursor.require("{")?;
        while members.is_empty() || cursor.accept(",") {
            members.push(cursor.word("a member")?);
        }
        cursor.require("}")?;
        u32::try_from(members.len()).ok()
    } else {
        cursor.word("a size")?.text().parse().ok()
    };
    let size = size.filter(|size| *size <= LARGEST_SET).and_then(NonZeroU32::new);
    let size = size.ok_or_else(|| Diagnostic::error(&name, format!("a set has from 1 to {LARGEST_SET} members")))?;
    Ok(Set { name, size, members })
}

fn step(cursor: &mut Cursor) -> Result<Line, Diagnostic> {
    let (call, is_exact) = (cursor.call()?, cursor.keyword("changes"));
    let values = match is_exact {
        true if cursor.keyword("nothing") => Vec::new(),
        false if cursor.is_finished() => Vec::new(),
        false if !cursor.keyword("gives") => {
            let mend = "parameters stand in brackets, and a label with spaces in double quotes";
            return Err(cursor.expected("`changes`, `gives` or the end of the line").with_mend(mend));
        }
        _ => cursor.bindings()?,
    };
    Ok(Line { call, values, is_exact, checks: Vec::new() })
}
