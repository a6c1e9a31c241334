//! The texts that the editor has open. Both processes keep them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem};
use lsp_server::Notification;
use maquette_project::{FileKind, Unsaved};
use serde_json::json;

use super::uri;
use crate::snapshot::is_trace;

/// A trace belongs to the nearest project in so many folders above it.
const FOLDERS_ABOVE: usize = 4;

#[derive(Clone)]
pub struct Document {
    pub version: i32,
    pub text: Arc<str>,
    pub path: PathBuf,
    real_path: Option<PathBuf>,
    /// That of its project.
    pub folder: PathBuf,
}

/// By their URIs.
#[derive(Clone, Default)]
pub struct Documents(pub BTreeMap<String, Document>);

/// A document as it was and as it is. One of the two may be missing.
pub type Change = (Option<Document>, Option<Document>);

impl Documents {
    /// `None` unless the notification is about a text.
    pub fn follow(&mut self, notification: &Notification) -> Result<Option<Change>, String> {
        fn parsed<T: serde::de::DeserializeOwned>(notification: &Notification) -> Result<T, String> {
            T::deserialize(&notification.params).map_err(|error| format!("{}: {error}", notification.method))
        }
        Ok(Some(match &*notification.method {
            "textDocument/didOpen" => {
                let TextDocumentItem { uri, version, text, .. } =
                    parsed::<gen_lsp_types::DidOpenTextDocumentParams>(notification)?.text_document;
                let path = uri::to_path(&uri.0).unwrap_or_else(|| nowhere(&uri.0));
                let document = Document {
                    version,
                    text: text.into(),
                    folder: folder_of(&path),
                    real_path: path.canonicalize().ok(),
                    path,
                };
                (self.0.insert(uri.0, document.clone()), Some(document))
            }
            "textDocument/didChange" => {
                let gen_lsp_types::DidChangeTextDocumentParams { text_document, mut content_changes } =
                    parsed(notification)?;
                let uri = text_document.text_document_identifier.uri.0;
                let document = self.0.get_mut(&uri).ok_or_else(|| format!("{uri} is changed, and is not open"))?;
                let old = document.clone();
                match content_changes.pop() {
                    Some(TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(it)) => {
                        document.text = it.text.into()
                    }
                    Some(_) => return Err(format!("a change to {uri} must give the whole text")),
                    None => {}
                }
                document.version = text_document.version;
                (Some(old), Some(document.clone()))
            }
            "textDocument/didClose" => (
                self.0.remove(&parsed::<gen_lsp_types::DidCloseTextDocumentParams>(notification)?.text_document.uri.0),
                None,
            ),
            _ => return Ok(None),
        }))
    }

    /// What brings another process up to date.
    pub fn openings(&self) -> impl Iterator<Item = Notification> {
        self.0.iter().map(|(uri, it)| {
            let document = json!({"uri": uri, "languageId": "", "version": it.version, "text": &*it.text});
            Notification::new("textDocument/didOpen".into(), json!({"textDocument": document}))
        })
    }

    pub fn in_folder(&self, folder: &Path) -> impl Iterator<Item = &Document> {
        self.0.values().filter(move |document| document.folder == folder)
    }

    /// Its own documents, and those that its files are links to.
    pub fn unsaved(&self, folder: &Path) -> Unsaved {
        let linked = fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|it| Some((it.path(), self.behind(&it.path())?)));
        let all = linked.chain(self.in_folder(folder).map(|it| (it.path.clone(), it)));
        all.map(|(path, it)| (path, Some(it.text.as_bytes().into()))).collect()
    }

    /// The document that is this very file, under any path.
    pub fn behind(&self, path: &Path) -> Option<&Document> {
        let real = FileKind::may_be(path).then(|| path.canonicalize().ok())??;
        self.0.values().find(|document| document.real_path.as_ref() == Some(&real))
    }

    /// In the editor's own spelling and with its version, if the file is open.
    pub fn uri_of(&self, path: &Path) -> (String, Option<i32>) {
        let open = self.0.iter().find(|(_, document)| document.path == path);
        open.map_or_else(|| (uri::of_path(path), None), |(uri, document)| (uri.clone(), Some(document.version)))
    }
}

/// A text that is in no file is a model, alone in a folder that does not exist.
fn nowhere(uri: &str) -> PathBuf {
    PathBuf::from(format!("<unsaved>/{}/untitled.eventb", uri.replace(|c: char| !c.is_alphanumeric(), "_")))
}

fn folder_of(path: &Path) -> PathBuf {
    let mut above = path.ancestors().skip(1).take(if is_trace(path) { FOLDERS_ABOVE } else { 0 });
    above.find(|folder| FileKind::is_any_model_in(folder)).or(path.parent()).unwrap_or(path).into()
}
