//! From a name to its declaration and its uses.

use gen_lsp_types::{DocumentHighlight, Location, Position, ReferenceParams};

use super::Context;

impl Context<'_> {
    /// The most abstract declaration.
    pub(super) fn definition(&self, position: Position) -> Option<Location> {
        self.desk.location(&self.snapshot.index().symbols[self.occurrence(position)?.symbol].place)
    }

    pub(super) fn references(&self, parameters: ReferenceParams) -> Option<Vec<Location>> {
        let index = self.snapshot.index_with(&self.snapshot.traces().0);
        let found = index.at(self.file(), self.text.offset(parameters.text_document_position_params.position))?;
        let wanted = index.of(found.symbol).filter(|it| parameters.context.include_declaration || !it.is_declaration);
        let mut locations = Vec::from_iter(wanted.filter_map(|it| self.desk.location(&it.place)));
        // All in one of Rodin's files are at its start.
        locations.dedup();
        Some(locations)
    }

    pub(super) fn highlights(&self, position: Position) -> Option<Vec<DocumentHighlight>> {
        let symbol = self.occurrence(position)?.symbol;
        let own = self.snapshot.index().in_file(self.file()).iter().filter(|it| it.symbol == symbol);
        Some(own.map(|it| DocumentHighlight { range: self.text.range_of(&it.place), kind: None }).collect())
    }
}
