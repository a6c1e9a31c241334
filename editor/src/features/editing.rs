//! Renaming, formatting, and ASCII that turns into Unicode.

use std::ops::Range as Span;

use gen_lsp_types::{DocumentOnTypeFormattingParams, Position, Range, RenameParams, TextEdit};
use maquette_project::FileKind;
use maquette_provers::script::{ProofFile, Role};
use maquette_syntax::{Diagnostic, Notation, PieceKind, pieces, respellings};

use super::commands::WARNING;
use super::desk::in_one_line;
use super::{Answer, Context, Language, Refusal, Reply};
use crate::formatting::format;
use crate::rename::{Plan, require_renamable};

impl Context<'_> {
    pub(super) fn prepare_rename(&self, position: Position) -> Answer<Option<Range>> {
        let Some(occurrence) = self.occurrence(position) else { return Ok(None) };
        require_renamable(self.snapshot.index(), occurrence.symbol, self.snapshot)?;
        Ok(Some(self.text.range_of(&occurrence.place)))
    }

    pub(super) fn rename(&self, parameters: RenameParams) -> Answer {
        let (own, here) = (self.own_snapshot(), self.place(parameters.text_document_position_params.position));
        let nothing = || Diagnostic::error(&here, "there is no name here that is declared in this project");
        let plan = Plan::new(
            &own,
            |index| index.at(self.file(), here.span().start).map(|it| it.symbol).ok_or_else(nothing),
            &parameters.new_name,
        );
        self.require_current()?;
        let plan = plan?;
        let moved = plan.revisions.iter().filter(|it| it.path != it.new_path);
        let moves = Vec::from_iter(moved.map(|it| (&*it.path, &*it.new_path)));
        let client = self.desk.client;
        let can_move = client.can("/workspace/workspaceEdit/documentChanges")
            && client.lists("/workspace/workspaceEdit/resourceOperations", "rename");
        if !moves.is_empty() && !can_move {
            return Err(Refusal::Failed(
                "files must be renamed too, which this editor cannot do: use `maquette rename`".into(),
            ));
        }
        let edits = plan.revisions.iter().filter(|it| !it.edits.is_empty()).map(|revision| {
            let text = self.desk.text(&revision.path);
            let edit = |(span, new): &(Span<usize>, String)| TextEdit {
                range: text.range(span.clone()),
                new_text: new.clone(),
            };
            (revision.path.clone(), revision.edits.iter().map(edit).collect())
        });
        let messages = plan.warnings.iter().map(|it| (WARNING, in_one_line(it))).collect();
        Ok(Reply { result: self.desk.workspace_edit(edits.collect(), &moves), messages, ..Reply::default() })
    }

    /// The editor's size of a tab has no say, so that all agree with `maquette fmt --check`.
    pub(super) fn format(&self) -> Answer<Option<Vec<TextEdit>>> {
        let kind = match self.language {
            Language::Model => FileKind::Model,
            Language::Script => FileKind::Script,
            _ => return Ok(None),
        };
        // Its errors are shown already, and an editor that formats as it saves would show them again.
        let Ok(new) = format(&self.text.source, kind, self.snapshot.survey.notation) else { return Ok(None) };
        let old = self.text.source.text();
        let start = old
            .split_inclusive('\n')
            .zip(new.split_inclusive('\n'))
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a.len())
            .sum::<usize>();
        let lines = old[start..].split_inclusive('\n').rev().zip(new[start..].split_inclusive('\n').rev());
        let same = lines.take_while(|(a, b)| a == b).map(|(a, _)| a.len()).sum::<usize>();
        let edit = TextEdit {
            range: self.text.range(start..old.len() - same),
            new_text: self.text.in_kind(&new[start..new.len() - same]),
        };
        Ok(Some(Vec::from_iter((old != new).then_some(edit))))
    }

    /// Only in formulas, and only what a space or a line break has completed.
    pub(super) fn respell(
        &self,
        DocumentOnTypeFormattingParams { position, ch, .. }: DocumentOnTypeFormattingParams,
    ) -> Vec<TextEdit> {
        if !self.desk.client.types_unicode || self.snapshot.survey.notation == Some(Notation::Ascii) {
            return Vec::new();
        }
        let (source, here) = (&self.text.source, self.place(position));
        let typed = self.text.line(here.line() - usize::from(ch == "\n" && here.line() > 1)).start..here.span().start;
        let formulas = match self.language {
            Language::Model => pieces(source)
                .into_iter()
                .filter(|(kind, _)| *kind == PieceKind::Formula)
                .map(|(_, span)| source.place(span))
                .collect(),
            Language::Script => ProofFile::parse(source)
                .pieces
                .into_iter()
                .filter(|(role, _)| *role == Role::Formula)
                .map(|it| it.1)
                .collect(),
            _ => Vec::new(),
        };
        let near = formulas.iter().filter(|it| it.span().start < typed.end && typed.start < it.span().end);
        let complete = near.flat_map(respellings).filter(|(span, _)| typed.start <= span.start && span.end < typed.end);
        complete.map(|(span, sign)| TextEdit { range: self.text.range(span), new_text: sign.into() }).collect()
    }
}
