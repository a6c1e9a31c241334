//! Colours by meaning. A word is a keyword just where the reader took it for one.

use std::collections::BTreeMap;
use std::ops::Range;

use gen_lsp_types::{SemanticToken, SemanticTokens};
use maquette_provers::script::Role;
use maquette_syntax::{PieceKind, mentions, pieces};

use super::{Context, Language};
use crate::names::Kind;

#[rustfmt::skip]
pub const TOKEN_TYPES: [&str; 12] = [
    "keyword", "comment", "operator", "number", "namespace", "type", "variable", "parameter", "function", "event",
    "decorator", "macro",
];
pub const TOKEN_MODIFIERS: [&str; 2] = ["declaration", "readonly"];

/// By their starts: each end, type and set of modifiers.
type Colours = BTreeMap<usize, (usize, &'static str, u32)>;

fn type_of(kind: Kind) -> &'static str {
    match kind {
        Kind::Context | Kind::Theory | Kind::Machine | Kind::Prefix => "namespace",
        Kind::Set => "type",
        Kind::Constant | Kind::Variable => "variable",
        Kind::Parameter | Kind::Bound => "parameter",
        Kind::Operator => "function",
        Kind::Event => "event",
        Kind::Property | Kind::Label => "decorator",
        Kind::Tactic => "macro",
    }
}

impl Context<'_> {
    pub(super) fn tokens(&self) -> SemanticTokens {
        let (index, mut colours) = (self.snapshot.index(), Colours::new());
        for (span, kind) in self.fixed_colours() {
            colours.insert(span.start, (span.end, kind, 0));
        }
        for it in index.in_file(self.file()) {
            let kind = index.symbols[it.symbol].kind;
            let modifiers = u32::from(it.is_declaration) | u32::from(kind == Kind::Constant) << 1;
            colours.insert(it.place.span().start, (it.place.span().end, type_of(kind), modifiers));
        }
        let (mut data, mut last, mut done) = (Vec::new(), gen_lsp_types::Position::default(), 0);
        for (start, (end, kind, token_modifiers_bitset)) in colours {
            let token_type = TOKEN_TYPES.iter().position(|it| *it == kind).unwrap_or_default() as u32;
            let mut at = start;
            // Tokens may neither overlap nor span lines.
            for line in self.text.source.text()[start..end].split('\n').filter(|_| start >= done) {
                let range = self.text.range(at..at + line.len());
                let delta_line = range.start.line - last.line;
                let delta_start = range.start.character - if delta_line == 0 { last.character } else { 0 };
                let length = range.end.character - range.start.character;
                if length > 0 {
                    data.push(SemanticToken { delta_line, delta_start, length, token_type, token_modifiers_bitset });
                    last = range.start;
                }
                at += line.len() + 1;
            }
            done = done.max(end);
        }
        SemanticTokens { result_id: None, data }
    }

    /// Those that do not depend on what a name stands for.
    fn fixed_colours(&self) -> Vec<(Range<usize>, &'static str)> {
        let source = &self.text.source;
        let of_piece = |(kind, span): (PieceKind, Range<usize>)| {
            let place = source.place(span.clone());
            Some((
                span,
                match kind {
                    PieceKind::Keyword(_) | PieceKind::Word => "keyword",
                    PieceKind::Comment => "comment",
                    PieceKind::Label => "decorator",
                    PieceKind::Formula if place.text().starts_with(|c: char| c.is_ascii_digit()) => "number",
                    PieceKind::Formula if "()[]{},".contains(place.text()) || !mentions(&place).is_empty() => {
                        return None;
                    }
                    PieceKind::Formula if place.text().starts_with(char::is_alphabetic) => "function",
                    PieceKind::Formula => "operator",
                    _ => return None,
                },
            ))
        };
        let of_role = |(role, place): &(Role, maquette_syntax::Place)| match role {
            Role::Item | Role::Keyword => Some((place.span(), "keyword")),
            Role::Lemma(_) => Some((place.span(), "function")),
            _ => None,
        };
        let script = self.snapshot.scripts().iter().filter(|(own, _)| own.file() == source.file());
        match self.language {
            Language::Model => pieces(source).into_iter().filter_map(of_piece).collect(),
            _ => script.flat_map(|(_, file)| &file.pieces).filter_map(of_role).collect(),
        }
    }
}
