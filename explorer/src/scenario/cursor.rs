//! The parts of one line of a trace: words, labels, and lists of `name = formula`.

use maquette_syntax::{Diagnostic, Place, Source, is_identifier_part, is_space, unquote};

use super::{Binding, Call, Written};

type Read<T> = Result<T, Diagnostic>;

#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    source: &'a Source,
    at: usize,
    end: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(line: &'a Place) -> Self {
        let mut cursor = Self { source: line.source(), at: line.span().start, end: line.span().end };
        cursor.advance(0);
        cursor
    }

    fn rest(&self) -> &'a str {
        &self.source.text()[self.at..self.end]
    }

    /// Passes over so many bytes, and the spaces and any comment after them.
    fn advance(&mut self, length: usize) -> Place {
        let passed = self.source.place(self.at..self.at + self.rest()[..length].trim_end_matches(is_space).len());
        let rest = self.rest()[length..].trim_start_matches(is_space);
        self.at = self.end - rest.len();
        if rest.starts_with("//") {
            self.end = self.at;
        }
        passed
    }

    pub(super) fn is_finished(&self) -> bool {
        self.at == self.end
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let length = self.rest().find(is_space).unwrap_or(self.rest().len());
        Diagnostic::error(&self.source.place(self.at..self.at + length), format!("expected {what}"))
    }

    pub(super) fn finish(&self) -> Read<()> {
        if self.is_finished() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub(super) fn accept(&mut self, symbol: &str) -> bool {
        self.rest().starts_with(symbol).then(|| self.advance(symbol.len())).is_some()
    }

    pub(super) fn require(&mut self, symbol: &str) -> Read<()> {
        if self.accept(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub(super) fn word(&mut self, what: &str) -> Read<Place> {
        match self.rest().find(|c| !is_word_part(c)).unwrap_or(self.rest().len()) {
            0 => Err(self.expected(what)),
            length => Ok(self.advance(length)),
        }
    }

    /// A name of that spelling is told from the keyword by the `=` after it.
    pub(super) fn keyword(&mut self, keyword: &str) -> bool {
        let mut after = self.clone();
        let is_there = after.word("").is_ok_and(|word| word.text() == keyword) && !after.rest().starts_with('=');
        if is_there {
            *self = after;
        }
        is_there
    }

    pub(super) fn label(&mut self, what: &str) -> Read<(String, Place)> {
        if !self.rest().starts_with('"') {
            return self.word(what).map(|word| (word.text().into(), word));
        }
        let (label, length) =
            unquote(self.rest()).ok_or_else(|| self.expected("a closing quote, and known escapes"))?;
        Ok((label, self.advance(length)))
    }

    /// It ends before a comment, a bracket that it did not open, or a comma that `name =` follows.
    pub(super) fn formula(&mut self) -> Read<Written> {
        let (rest, mut depth) = (self.rest(), 0);
        let is_end = |&(at, c): &(usize, char)| {
            depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
            depth < 0 || rest[at..].starts_with("//") || (depth == 0 && c == ',' && starts_binding(&rest[at + 1..]))
        };
        match rest.char_indices().find(is_end).map_or(rest.len(), |(at, _)| at) {
            0 => Err(self.expected("a formula")),
            length => Ok(Written::at(&self.advance(length))),
        }
    }

    pub(super) fn binding(&mut self, earlier: &[Binding]) -> Read<Binding> {
        let place = self.word("a name")?;
        if earlier.iter().any(|it| it.name == place.text()) {
            return Err(Diagnostic::error(&place, format!("`{}` is given two values", place.text())));
        }
        self.require("=")?;
        Ok(Binding { name: place.text().into(), value: self.formula()?, place })
    }

    pub(super) fn bindings(&mut self) -> Read<Vec<Binding>> {
        let mut bindings = vec![self.binding(&[])?];
        while self.accept(",") {
            bindings.push(self.binding(&bindings)?);
        }
        Ok(bindings)
    }

    pub(super) fn call(&mut self) -> Read<Call> {
        let ((event, place), mut parameters) = (self.label("an event")?, Vec::new());
        if self.accept("(") && !self.accept(")") {
            parameters = self.bindings()?;
            self.require(")")?;
        }
        Ok(Call { event, place, parameters })
    }

    /// At a prompt, parameters need no brackets.
    pub fn typed_step(&mut self) -> Read<(Call, Vec<Binding>)> {
        let (mut call, mut values) = (self.call()?, Vec::new());
        if self.keyword("gives") {
            values = self.bindings()?;
        } else if call.parameters.is_empty() && !self.is_finished() {
            call.parameters = self.bindings()?;
        }
        self.finish().map(|()| (call, values))
    }
}

pub(super) fn is_word_part(c: char) -> bool {
    is_identifier_part(c) || ".#-".contains(c)
}

fn starts_binding(text: &str) -> bool {
    // In `⋃x, y.y = 1 ∣ …`, a dot ends the bound identifiers.
    let after = text.trim_start_matches(is_space).trim_start_matches(is_identifier_part);
    after.trim_start_matches(is_space).starts_with('=')
}
