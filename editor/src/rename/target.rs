//! What a command line means by a project and a name.

use std::path::{Path, PathBuf};

use maquette_project::FileKind;
use maquette_syntax::{Diagnostic, Place};

use crate::names::{Index, Kind, Symbol, SymbolId};
use crate::snapshot::name_of;

/// Of the candidates for a name, so many are listed.
const MOST_LISTED: usize = 12;

pub(super) fn folder(project: &Path) -> Result<PathBuf, Diagnostic> {
    let refuse = |reason| Diagnostic::error(&Place::of_file(&name_of(project)), reason);
    match project.metadata() {
        Err(error) => Err(refuse(format!("cannot be read: {error}"))),
        Ok(it) if !it.is_dir() => {
            Err(refuse("a rename takes all the files of a folder".into()).with_mend("name the folder"))
        }
        Ok(_) if !FileKind::is_any_model_in(project) => Err(refuse("there is no model directly in this folder".into())),
        Ok(_) => Ok(project.components().collect()),
    }
}

/// As a command line names it.
fn address(symbol: &Symbol) -> Vec<String> {
    let sign = if matches!(symbol.kind, Kind::Label | Kind::Property) { "@" } else { "" };
    symbol.owners.iter().map(|(name, _)| name.clone()).chain([format!("{sign}{}", symbol.name)]).collect()
}

pub(super) fn find(index: &Index, wanted: &str, project: &Place) -> Result<SymbolId, Diagnostic> {
    let (path, name) = wanted.rsplit_once('/').map_or((None, wanted), |(path, name)| (Some(path), name));
    // A variable is found under each machine that declares it again.
    let declared = index.occurrences.iter().filter(|it| it.is_declaration);
    let nameable = declared.filter(|it| {
        let symbol = &index.symbols[it.symbol];
        let is_of_script = symbol.owners.is_empty() && symbol.kind == Kind::Label;
        symbol.kind != Kind::Bound && !is_of_script && !symbol.place.source().file().starts_with("<standard>")
    });
    let nameable = Vec::from_iter(nameable);
    let last = |symbol: &Symbol| address(symbol).pop().unwrap_or_default();
    let named = |name: &str| Vec::from_iter(nameable.iter().filter(|it| last(&index.symbols[it.symbol]) == name));
    let mut found = named(name);
    let is_at = |owners: &[String]| owners.join("/") == path.unwrap_or_default();
    let is_below = |owners: &[String]| path.is_none_or(|path| is_at(owners) || owners.iter().any(|it| it == path));
    found.retain(|it| is_below(&it.owners));
    if found.is_empty() {
        found = named(&format!("@{name}"));
        found.retain(|it| is_below(&it.owners));
    }
    if path.is_some() && found.iter().any(|it| is_at(&it.owners)) {
        found.retain(|it| is_at(&it.owners));
    }
    let mut symbols = Vec::from_iter(found.iter().map(|it| it.symbol));
    symbols.sort();
    symbols.dedup();
    match symbols[..] {
        [only] => Ok(only),
        [] => {
            let known = Vec::from_iter(nameable.iter().map(|it| last(&index.symbols[it.symbol])));
            let error = Diagnostic::error(project, format!("nothing here is declared as `{wanted}`"));
            let compound =
                index.components.iter().find_map(|names| names.identifiers.get(name)).filter(|it| it.parts.len() > 1);
            let parts = compound
                .map(|it| Vec::from_iter(it.parts.iter().map(|(span, _)| &it.text[span.clone()])).join("` or `"));
            Err(match parts {
                Some(parts) => error.with_mend(format!("the name is put together: rename `{parts}`")),
                None if index.symbols.iter().any(|it| it.kind == Kind::Bound && it.name == name) => {
                    error.with_mend("what a binder, a definition or a step declares is renamed in the editor")
                }
                None => error.with_suggestion(name, known.iter().map(String::as_str)),
            })
        }
        _ => {
            let line = |&id: &SymbolId| {
                let (symbol, path) = (&index.symbols[id], address(&index.symbols[id]));
                let root = if path.len() == 1 { "/" } else { "" };
                format!("\n  {root}{}  (the {} at {})", path.join("/"), symbol.kind.as_str(), symbol.place)
            };
            let error = Diagnostic::error(project, format!("{} things here are called `{wanted}`", symbols.len()));
            Err(error.with_mend(format!(
                "name one of them:{}",
                String::from_iter(symbols.iter().take(MOST_LISTED).map(line))
            )))
        }
    }
}
