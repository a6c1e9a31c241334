//! Our places and diagnostics in the protocol's terms.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, TextEdit, Uri};
use maquette_project::Survey;
use maquette_syntax::{Diagnostic, Place, Severity};
use serde_json::{Value, json};

use crate::server::client::Client;
use crate::server::documents::Documents;
use crate::server::text::Text;
use crate::snapshot::name_of;

pub struct Desk<'a> {
    pub client: &'a Client,
    pub documents: &'a Documents,
    survey: &'a Survey,
    texts: RefCell<HashMap<PathBuf, Arc<Text>>>,
}

impl<'a> Desk<'a> {
    pub fn new(client: &'a Client, documents: &'a Documents, survey: &'a Survey) -> Self {
        Self { client, documents, survey, texts: RefCell::default() }
    }

    pub fn text(&self, path: &Path) -> Arc<Text> {
        let read = || {
            let open = self.documents.0.values().find(|it| it.path == path).map(|it| it.text.as_bytes().to_vec());
            let surveyed =
                || self.survey.files.iter().find(|(file, ..)| file == path).map(|(.., bytes)| bytes.to_vec());
            let is_open = open.is_some();
            let bytes = open.or_else(surveyed).or_else(|| std::fs::read(path).ok()).unwrap_or_default();
            Arc::new(Text::new(&name_of(path), &bytes, is_open, self.client.encoding))
        };
        self.texts.borrow_mut().entry(path.into()).or_insert_with(read).clone()
    }

    /// `None` for a folder or a standard theory.
    pub fn path_of(&self, place: &Place) -> Option<PathBuf> {
        let path = Path::new(place.source().file());
        let is_known = self.texts.borrow().contains_key(path) || self.documents.0.values().any(|it| it.path == path);
        (is_known || path.is_file()).then(|| path.into())
    }

    pub fn location(&self, place: &Place) -> Option<Location> {
        let path = self.path_of(place)?;
        Some(Location { uri: Uri(self.documents.uri_of(&path).0), range: self.text(&path).range_of(place) })
    }

    pub fn diagnostic(&self, found: &Diagnostic) -> gen_lsp_types::Diagnostic {
        let location = self.location(&found.place);
        let lead = match (&location, found.place.source().element()) {
            (None, _) => format!("{}: ", found.place),
            (_, Some(element)) => format!("{element}: "),
            _ => String::new(),
        };
        let related = found.related.iter().filter_map(|(place, message)| {
            Some(DiagnosticRelatedInformation { location: self.location(place)?, message: message.clone() })
        });
        let related = Some(Vec::from_iter(related)).filter(|it| !it.is_empty());
        let help = found.mend.iter().map(|mend| format!("help: {mend}"));
        let lines = [format!("{lead}{}", found.message)].into_iter().chain(found.notes.iter().cloned()).chain(help);
        gen_lsp_types::Diagnostic {
            range: location.map(|it| it.range).unwrap_or_default(),
            severity: Some(match found.severity {
                Severity::Error => DiagnosticSeverity::Error,
                Severity::Warning => DiagnosticSeverity::Warning,
                Severity::Note => DiagnosticSeverity::Information,
            }),
            source: Some("maquette".into()),
            message: Vec::from_iter(lines).join("\n").into(),
            related_information: related
                .filter(|_| self.client.can("/textDocument/publishDiagnostics/relatedInformation")),
            ..Default::default()
        }
    }

    /// It names the versions of the texts if the editor heeds those. Files move only after their edits.
    pub fn workspace_edit(&self, edits: Vec<(PathBuf, Vec<TextEdit>)>, moves: &[(&Path, &Path)]) -> Value {
        let uri = |path: &Path| self.documents.uri_of(path);
        if !self.client.can("/workspace/workspaceEdit/documentChanges") {
            return json!({"changes": HashMap::<_, _>::from_iter(edits.iter().map(|(path, edits)| (uri(path).0, edits)))});
        }
        let edits = edits
            .iter()
            .map(|(path, edits)| json!({"textDocument": {"uri": uri(path).0, "version": uri(path).1}, "edits": edits}));
        let moves =
            moves.iter().map(|(old, new)| json!({"kind": "rename", "oldUri": uri(old).0, "newUri": uri(new).0}));
        json!({"documentChanges": Vec::from_iter(edits.chain(moves))})
    }
}

/// For a message box, which has no room for a whole path.
pub fn in_one_line(found: &Diagnostic) -> String {
    let file = Path::new(found.place.source().file()).file_name().unwrap_or_default().to_string_lossy();
    let mend = found.mend.as_ref().map_or(String::new(), |mend| format!("; {mend}"));
    format!("{} ({file}, line {}){mend}", found.message, found.place.line())
}
