//! The pieces of a text component: keywords, names, labels, comments, and the extent of a formula.
//!
//! Names and labels may hold characters that are operators in a formula, so the reader says what it wants next.

mod dialects;

use std::ops::Range;

use self::dialects::Surroundings;
pub(super) use self::dialects::{Among, RECORD_KEYWORDS, is_camillex, is_prose};
use super::pieces::{Log, PieceKind};
use super::quoting::unquote;
use crate::characters;
use crate::component::Label;
use crate::diagnostic::Diagnostic;
use crate::formula::lexer::{next_token, tokens};
use crate::formula::spelling::{Dialect, Token, is_space};
use crate::limits::check_name;
use crate::source::{Place, Source};

pub(super) const COMPONENT_KEYWORDS: &[&str] = &["context", "machine", "theory"];
pub(super) const CONTEXT_KEYWORDS: &[&str] =
    &["extends", "imports", "sets", "constants", "axioms", "axiom", "theorem", "end"];
pub(super) const THEORY_KEYWORDS: &[&str] =
    &["imports", "sets", "datatype", "operator", "predicate", "where", "is", "case", "axioms", "theorem", "end"];
#[rustfmt::skip]
pub(super) const MACHINE_KEYWORDS: &[&str] = &[
    "refines", "sees", "variables", "invariants", "invariant", "theorem", "variant", "variants", "events",
    "event", "ordinary", "convergent", "anticipated", "extends", "any", "where", "when", "with", "then", "begin", "end",
    "imports",
];

#[rustfmt::skip]
pub(super) const PROPERTY_KEYWORDS: &[&str] = &[
    "any", "where", "when", "variant", "event", "end",
    "whenever", "eventually", "always", "step", "on", "by", "via", "using", "relapses",
];

/// Words that models use as identifiers. Each is a keyword only before a name on its line.
pub(super) const BEFORE_NAMES: &[&str] = &["includes", "synchronises", "instantiates", "recomposes", "inherits"];
/// The same, before the second word.
#[rustfmt::skip]
const PHRASES: &[(&str, &str)] = &[
    ("weak", "fairness"), ("strong", "fairness"), ("keep", "fairness"), ("property", "@"),
    ("part", "of"), ("shared", "variables"), ("external", "event"),
    ("rewrite", "@"), ("inference", "@"),
];

/// A keyword is all in lower case or all in upper case, so `Sets` and `End` are free for use.
fn find(keywords: &[&'static str], word: &str) -> Option<&'static str> {
    let keyword = keywords.iter().find(|keyword| keyword.eq_ignore_ascii_case(word))?;
    (*keyword == word || !word.contains(char::is_lowercase)).then_some(keyword)
}

pub(crate) fn is_keyword(word: &str) -> bool {
    [COMPONENT_KEYWORDS, CONTEXT_KEYWORDS, MACHINE_KEYWORDS, BEFORE_NAMES]
        .iter()
        .any(|keywords| find(keywords, word).is_some())
}

pub(crate) fn is_keyword_of_theories(word: &str) -> bool {
    find(THEORY_KEYWORDS, word).is_some()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    /// In lower case
    Keyword(&'static str),
    Label,
    Other,
    EndOfFile,
}

pub(super) struct Scanner<'s> {
    source: &'s Source,
    /// Those of the kind of component that is being read
    pub(super) keywords: &'static [&'static str],
    /// Whether that component opens with a keyword in upper case
    uses_capitals: bool,
    /// The end of what was last taken
    taken: usize,
    /// The start of what comes next, past any comments
    at: usize,
    /// Comments that no element has claimed yet
    comments: Vec<Range<usize>>,
    /// The first `//` comment that seems to end before it does
    pub(super) overlong_comment: Option<Diagnostic>,
    pub(super) surroundings: Surroundings,
    pub(super) log: Log,
}

impl<'s> Scanner<'s> {
    pub(super) fn new(source: &'s Source) -> Self {
        let mut scanner = Self {
            source,
            keywords: COMPONENT_KEYWORDS,
            uses_capitals: false,
            taken: 0,
            at: 0,
            comments: Vec::new(),
            overlong_comment: None,
            surroundings: Surroundings::of(source),
            log: Log::default(),
        };
        scanner.take(0, PieceKind::Sign);
        scanner
    }

    fn text(&self) -> &'s str {
        self.source.text()
    }

    fn rest(&self) -> &'s str {
        &self.text()[self.at..]
    }

    pub(super) fn token(&self) -> Option<(Token, Range<usize>)> {
        next_token(self.text(), self.at, Dialect::Text)
    }

    fn take(&mut self, length: usize, kind: PieceKind) -> Place {
        let place = self.source.place(self.at..self.at + length);
        self.log.push(kind, place.span());
        (self.taken, self.at) = (self.at + length, self.at + length);
        while let Some((Token::Comment, span)) = self.token() {
            self.at = span.end;
            if self.overlong_comment.is_none() {
                self.overlong_comment = characters::false_line_break(self.source, span.clone());
            }
            self.log.push(PieceKind::Comment, span.clone());
            self.comments.push(span);
        }
        self.at = self.text().len() - self.rest().trim_start_matches(is_space).len();
        place
    }

    pub(super) fn skip_to_end(&mut self) {
        self.take(self.rest().len(), PieceKind::Sign);
    }

    pub(super) fn take_token(&mut self) -> Place {
        let kind = match (self.next(), self.token()) {
            (Next::Keyword(keyword), _) => PieceKind::Keyword(keyword),
            (_, Some((Token::Identifier(_), _))) => PieceKind::Word,
            _ => PieceKind::Sign,
        };
        self.take_token_as(kind)
    }

    pub(super) fn take_token_as(&mut self, kind: PieceKind) -> Place {
        let keyword = match self.next() {
            Next::Keyword(keyword) => Some(keyword),
            // The keywords are those of a component already when its first word is taken.
            _ => find(COMPONENT_KEYWORDS, self.here().text()),
        };
        let place = self.take(self.token().map_or(0, |(_, span)| span.len()), kind);
        self.surroundings.note_taken(keyword, self.taken);
        place
    }

    /// The next token, or the last thing taken if there is none.
    pub(super) fn here(&self) -> Place {
        self.source.place(self.token().map_or(self.taken..self.taken, |(_, span)| span))
    }

    /// The end of what was last taken.
    pub(super) fn last_taken(&self) -> Place {
        self.source.place(self.taken..self.taken)
    }

    pub(super) fn starts_line(&self) -> bool {
        self.taken == 0 || self.text()[self.taken..self.at].contains('\n')
    }

    pub(super) fn next(&self) -> Next {
        match self.token() {
            None => Next::EndOfFile,
            Some((Token::Identifier(_), span)) => self.keyword(&self.text()[span]).map_or(Next::Other, Next::Keyword),
            _ if self.rest().starts_with('@') => Next::Label,
            _ => Next::Other,
        }
    }

    fn keyword(&self, word: &str) -> Option<&'static str> {
        self.own_keyword(word).or_else(|| self.foreign_keyword(word))
    }

    pub(super) fn at_own_keyword(&self) -> bool {
        self.own_keyword(self.here().text()).is_some()
    }

    /// Inside a component, `context` and `machine` matter only if its `end` is missing. They then start a line.
    fn own_keyword(&self, word: &str) -> Option<&'static str> {
        find(self.keywords, word)
            .or_else(|| find(COMPONENT_KEYWORDS, word).filter(|_| self.text()[..self.at].ends_with('\n')))
            .or_else(|| self.soft_keyword(word))
    }

    fn soft_keyword(&self, word: &str) -> Option<&'static str> {
        let phrase = PHRASES.iter().find(|(first, _)| find(&[first], word).is_some());
        let keyword = phrase.map(|(first, _)| *first).or_else(|| find(BEFORE_NAMES, word))?;
        let rest = self.rest()[word.len()..].strip_prefix(|c| is_space(c) && c != '\n')?;
        let rest = rest.trim_start_matches(|c| is_space(c) && c != '\n');
        let next = &rest[..rest.find(is_space).unwrap_or(rest.len())];
        let opens = match phrase {
            Some((_, "@")) => next.starts_with('@'),
            Some((_, second)) => find(&[second], next).is_some(),
            None => {
                next.starts_with(|c: char| c.is_alphanumeric() || "_$\"".contains(c))
                    && find(self.keywords, next).is_none()
            }
        };
        let is_in_machine = self.keywords == MACHINE_KEYWORDS || self.keywords == PROPERTY_KEYWORDS;
        let belongs = match keyword {
            "rewrite" | "inference" => self.keywords == THEORY_KEYWORDS,
            "instantiates" => is_in_machine || self.keywords == CONTEXT_KEYWORDS,
            _ => is_in_machine,
        };
        (opens && belongs).then_some(keyword)
    }

    /// The length of the run of characters up to a space, a comment or one of `stops`.
    fn run(&self, stops: &[char]) -> usize {
        let rest = self.rest();
        let ends = |&(at, c): &(usize, char)| {
            is_space(c) || stops.contains(&c) || rest[at..].starts_with("//") || rest[at..].starts_with("/*")
        };
        rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)
    }

    /// Whether a name comes next. It may start like a keyword, as `end-of-day` does.
    pub(super) fn at_name(&self) -> bool {
        let word = &self.rest()[..self.run(&[',', '@'])];
        !word.is_empty() && self.keyword(word).is_none()
    }

    /// Whether a declared identifier comes next.
    pub(super) fn at_identifier(&self) -> bool {
        let is_name = |word: &&'static str| self.at_word(word) && self.foreign_keyword(self.here().text()).is_none();
        self.at_name() || !self.starts_line() && BEFORE_NAMES.iter().any(is_name)
    }

    pub(super) fn at_word(&self, word: &'static str) -> bool {
        find(&[word], &self.rest()[..self.run(&[',', '@'])]).is_some()
    }

    pub(super) fn at_spelling(&self, keyword: &'static str) -> bool {
        self.is_spelt(keyword, self.here().text())
    }

    pub(super) fn eat(&mut self, sign: char) -> bool {
        let found = self.rest().starts_with(sign);
        if found {
            self.take(sign.len_utf8(), PieceKind::Sign);
        }
        found
    }

    /// The name of a component or an event.
    pub(super) fn name(&mut self) -> Result<Label, Diagnostic> {
        self.spelling(&[','], "name")
    }

    pub(super) fn name_before_bracket(&mut self) -> Result<Label, Diagnostic> {
        self.spelling(&[',', '('], "name")
    }

    /// Takes all up to a comma or a closing bracket that is not nested, or up to the end of the line.
    pub(super) fn argument(&mut self) -> Place {
        let (start, mut depth) = (self.at, 0usize);
        while let Some((token, span)) = self.token() {
            match token {
                Token::Comma | Token::Close if depth == 0 => break,
                _ if self.at > start && depth == 0 && self.starts_line() => break,
                Token::Open | Token::OpenBracket | Token::OpenBrace => depth += 1,
                Token::Close | Token::CloseBracket | Token::CloseBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.take(span.len(), PieceKind::Formula);
        }
        self.source.place(start..self.taken.max(start))
    }

    /// `@a`, `@a:` or `@"a b"`.
    pub(super) fn label(&mut self) -> Result<Label, Diagnostic> {
        let start = self.at;
        self.at += '@'.len_utf8();
        let label = self.spelling(&[':'], "label");
        if self.at == self.taken {
            self.eat(':');
        }
        self.log.join(PieceKind::Label, start..self.taken);
        label
    }

    fn spelling(&mut self, stops: &[char], what: &str) -> Result<Label, Diagnostic> {
        let (text, length) = match unquote(self.rest()) {
            Some(quoted) => quoted,
            None if self.rest().starts_with('"') => {
                return Err(Diagnostic::error(
                    &self.take(self.run(&[]), PieceKind::Name),
                    format!("this quoted {what} is ill-formed"),
                )
                .with_note(r#"it must close on the same line, and its escapes are \\, \", \n, \t and \u{…}"#));
            }
            None if self.rest().starts_with(['“', '”', '„', '‘', '«']) => {
                let place = self.take(self.run(&[]), PieceKind::Name);
                return Err(Diagnostic::error(&place, format!("this {what} starts with a typographic quote"))
                    .with_mend("did you mean `\"`?"));
            }
            None => (self.rest()[..self.run(stops)].to_owned(), self.run(stops)),
        };
        let place = self.take(length, PieceKind::Name);
        check_name(&text, &place)?;
        if text.is_empty() {
            Err(Diagnostic::error(&place, format!("the {what} is missing")))
        } else {
            Ok(Label { text, place })
        }
    }

    /// An identifier as it is declared, up to a space or a comma.
    pub(super) fn word(&mut self) -> Place {
        self.take(self.run(&[',', '@']), PieceKind::Name)
    }

    /// The same, up to a colon or an equals sign too.
    pub(super) fn identifier(&mut self) -> Place {
        self.take(self.run(&[',', '@', ':', '=', '∈', '⊆', '<']), PieceKind::Name)
    }

    /// Takes a formula: all up to the next label or keyword.
    pub(super) fn formula(&mut self) -> Place {
        let (start, mut wants_operand) = (self.at, true);
        while let Some((token, span)) = self.token() {
            match self.next() {
                Next::Other if wants_operand || !self.at_string() => {}
                Next::Keyword(_) if wants_operand && (!self.at_own_keyword() || self.is_operand(&span)) => {}
                _ => break,
            }
            wants_operand = !token.ends_operand();
            self.take(span.len(), PieceKind::Formula);
        }
        self.source.place(start..self.taken)
    }

    /// Whether the word that comes next, where an operand is due, is one although it is spelt like a keyword.
    ///
    /// As the last word of a formula it more likely shows that the operand is missing, unless its case is not that of
    /// the component's keywords.
    fn is_operand(&self, word: &Range<usize>) -> bool {
        use Token::*;
        match next_token(self.text(), word.end, Dialect::Text).map(|(token, _)| token) {
            Some(Infix(_) | Open | OpenBracket | Comma | Becomes | BecomesMember | BecomesSuchThat) => true,
            Some(Close | CloseBracket | CloseBrace | Inverse | OfType | Dot | Bar) => true,
            _ if self.starts_line() => false,
            _ if self.keywords != THEORY_KEYWORDS && self.is_rare_keyword(word) => true,
            Some(Minus) => true,
            _ => self.is_in_capitals() != self.uses_capitals,
        }
    }

    /// Whether it is none of Camille's, so that a model may well use it as an identifier.
    fn is_rare_keyword(&self, word: &Range<usize>) -> bool {
        let word = &self.text()[word.clone()];
        [COMPONENT_KEYWORDS, CONTEXT_KEYWORDS, MACHINE_KEYWORDS].iter().all(|keywords| find(keywords, word).is_none())
    }

    fn is_in_capitals(&self) -> bool {
        self.rest().starts_with(char::is_uppercase)
    }

    /// Notes the case of the keyword that comes next, which opens a component.
    pub(super) fn note_case(&mut self) {
        self.uses_capitals = self.is_in_capitals();
        self.surroundings.ignores_case = self.opens_in_mixed_case();
    }

    /// The keyword that comes next on this line, if the formula just taken lacks an operand there.
    pub(super) fn keyword_for_operand(&self, formula: &Place) -> Option<Place> {
        let last = tokens(formula, Dialect::Text).filter(|(token, _)| !matches!(token, Token::Comment)).last();
        let lacks_operand = last.is_none_or(|(token, _)| !token.ends_operand());
        (lacks_operand && !self.starts_line() && matches!(self.next(), Next::Keyword(_))).then(|| self.here())
    }

    /// The comments before and inside what was just taken, and those that follow it on its line.
    pub(super) fn comment(&mut self) -> String {
        let (text, taken) = (self.text(), self.taken);
        // A string is about what follows it.
        let trails =
            |span: &Range<usize>| !text[taken..span.start].contains('\n') && !text[span.start..].starts_with('"');
        let own = |span: &Range<usize>| span.start < taken || trails(span);
        self.claim(self.comments.iter().take_while(|span| own(span)).count())
    }

    pub(super) fn remaining_comments(&mut self) -> String {
        self.claim(self.comments.len())
    }

    fn claim(&mut self, count: usize) -> String {
        let text = self.text();
        let lines = self.comments.drain(..count).flat_map(|span| {
            let block = text[span.clone()].starts_with("/*");
            let inner = match text[span.clone()].starts_with('"') {
                true => &text[span.start + 1..span.end - 1],
                false => &text[span.start + 2..span.end - if block { 2 } else { 0 }],
            };
            inner.lines().map(move |line| if block { line.trim().trim_start_matches('*').trim() } else { line.trim() })
        });
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
    }
}
