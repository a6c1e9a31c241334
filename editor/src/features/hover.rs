//! What a name is, with its type, and what is known at the cursor.

use gen_lsp_types::{Hover, MarkupContent, MarkupKind, Position};
use maquette_kernel::{Term, Type};
use maquette_pog::Scope;
use maquette_provers::script::Role;
use maquette_provers::script::manual::TACTICS;
use maquette_syntax::{Notation, Place, TypedAssignment, mentions, parse_assignment, parse_formula, print_term};

use super::{Answer, Context, Language};
use crate::names::{Kind, Symbol};

/// Prose, and the code below it.
type Block = (String, String);

impl Context<'_> {
    pub(super) fn hover(&self, position: Position) -> Answer<Option<Hover>> {
        let occurrence = self.occurrence(position);
        let symbol = occurrence.map(|it| &self.snapshot.index().symbols[it.symbol]);
        let mut blocks = Vec::from_iter(symbol.map(|it| self.describe(it)).or_else(|| self.describe_step(position)));
        let is_heading =
            occurrence.zip(symbol).is_some_and(|(it, symbol)| it.is_declaration && !symbol.kind.is_identifier());
        if is_heading || self.language == Language::Script {
            blocks.extend(self.focus(position)?.into_iter().map(|it| (it.title, it.lines.join("\n"))));
        }
        let is_markdown = self.desk.client.lists("/textDocument/hover/contentFormat", "markdown");
        let written = |(prose, code): &Block| match (is_markdown, code.is_empty()) {
            (false, _) => format!("{prose}\n{code}").trim().to_owned(),
            (true, true) => escaped(prose),
            (true, false) => format!("{}\n```eventb\n{}\n```", escaped(prose), code.replace("```", "` ` `")),
        };
        let value = Vec::from_iter(blocks.iter().map(written)).join("\n\n");
        let contents =
            MarkupContent { kind: if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText }, value };
        Ok((!blocks.is_empty())
            .then(|| Hover { contents: contents.into(), range: occurrence.map(|it| self.text.range_of(&it.place)) }))
    }

    fn describe(&self, symbol: &Symbol) -> Block {
        let home = symbol.owners.last().map_or(String::new(), |(name, _)| format!(" of `{name}`"));
        let comment =
            if symbol.comment.is_empty() { String::new() } else { format!(": {}", symbol.comment.replace('\n', " ")) };
        let code = match (symbol.kind, &symbol.text, self.type_of(symbol)) {
            (Kind::Label, Some(formula), _) => format!("@{} {}", symbol.name, formula.text()),
            (Kind::Operator, Some(definition), _) => definition.text().into(),
            (_, _, Some(ty)) => format!("{} ∈ {ty}", symbol.name),
            _ => symbol.name.clone(),
        };
        (format!("{}{home}{comment}", symbol.kind.as_str()), code)
    }

    /// A tactic or a lemma of the library.
    fn describe_step(&self, position: Position) -> Option<Block> {
        let (offset, (_, file)) =
            (self.text.offset(position), self.snapshot.scripts().iter().find(|it| it.0.file() == self.file())?);
        match file.pieces.iter().find(|(_, place)| place.span().contains(&offset))? {
            (Role::Keyword, word) => TACTICS
                .iter()
                .find(|it| it.name() == word.text())
                .map(|it| (format!("{}.", it.effect), it.forms.join("\n"))),
            (Role::Lemma(name), _) => {
                let lemma = maquette_provers::library().find(|lemma| lemma.name() == name)?;
                Some(("lemma of the library".into(), print_term(lemma.statement(), Notation::Unicode)))
            }
            _ => None,
        }
    }

    pub(super) fn type_of(&self, symbol: &Symbol) -> Option<Type> {
        let scope_at = |(_, place): &(String, Place)| self.snapshot.survey.scopes.iter().find(|(own, _)| own == place);
        let (_, scope) = symbol.owners.iter().rev().find_map(scope_at)?;
        match symbol.kind {
            Kind::Bound => bound_type(symbol, scope),
            Kind::Set => {
                scope.carriers.iter().find(|it| it.as_str() == symbol.name).map(|&it| Type::carrier(it).power())
            }
            kind => scope
                .identifiers
                .iter()
                .find(|it| kind.is_identifier() && it.name.as_str() == symbol.name)
                .map(|it| it.ty),
        }
    }
}

fn bound_type(symbol: &Symbol, scope: &Scope) -> Option<Type> {
    let (text, environment) = (symbol.text.as_ref()?, scope.environment());
    let terms = match parse_formula(text) {
        Ok(formula) => vec![environment.type_formula(&formula, None).ok()?.value],
        Err(_) => match environment.type_assignment(&parse_assignment(text).ok()?).ok()?.value {
            TypedAssignment::Equal { values, .. } => values,
            TypedAssignment::Member { set: term, .. } | TypedAssignment::SuchThat { predicate: term, .. } => vec![term],
        },
    };
    let mut types = Vec::new();
    terms.iter().for_each(|term| declared_types(term, &symbol.name, &mut types));
    let binders = mentions(text)
        .into_iter()
        .filter(|it| it.name.as_str() == symbol.name && it.binder.as_ref() == Some(&it.place));
    let binders = Vec::from_iter(binders.map(|it| it.place.span().contains(&symbol.place.span().start)));
    // A term may have its binders in another order than the text, so several of one name must agree or be nested.
    types.dedup();
    match types[..] {
        [only] => Some(only),
        _ if types.len() == binders.len() && !text.text().contains(['∣', '|']) => {
            types.get(binders.iter().position(|&it| it)?).copied()
        }
        _ => None,
    }
}

fn declared_types(term: &Term, name: &str, types: &mut Vec<Type>) {
    types.extend(term.declarations().iter().filter(|it| it.name.as_str() == name).map(|it| it.ty));
    term.operands().iter().for_each(|operand| declared_types(operand, name, types));
}

/// Only code spans keep their meaning, so a comment cannot bring in a link or an image.
fn escaped(prose: &str) -> String {
    let plain = |text: &str| {
        String::from_iter(text.chars().flat_map(|c| "\\*_[]<>#~&".contains(c).then_some('\\').into_iter().chain([c])))
    };
    let parts = Vec::from_iter(prose.split('`'));
    let is_code = |at: usize| at % 2 == 1 && at + 1 < parts.len() && !parts[at].is_empty();
    parts.iter().enumerate().map(|(at, part)| if is_code(at) { format!("`{part}`") } else { plain(part) }).collect()
}
