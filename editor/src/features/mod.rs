//! The requests, each a function from a snapshot and its parameters to an answer.

mod actions;
mod commands;
mod completion;
mod desk;
mod editing;
mod focus;
mod hover;
mod navigation;
mod outline;
mod stepping;
mod tokens;
pub mod verdicts;

use std::sync::Arc;

use gen_lsp_types::Position;
use lsp_server::ErrorCode;
use maquette_project::{FileKind, Memory};
use maquette_syntax::{Diagnostic, Place};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub use self::commands::COMMANDS;
pub use self::desk::Desk;
pub use self::tokens::{TOKEN_MODIFIERS, TOKEN_TYPES};
use crate::names::Occurrence;
use crate::proving::{Ledger, Run};
use crate::server::client::Client;
use crate::server::documents::{Document, Documents};
use crate::server::text::Text;
use crate::snapshot::{Flag, Snapshot, is_trace};

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("there is no request `{0}`")]
    Unknown(String),
    #[error("the parameters do not fit: {0}")]
    Parameters(String),
    #[error("it was cancelled")]
    Cancelled,
    #[error("the text has changed")]
    Outdated,
    #[error("{0}")]
    Failed(String),
    #[error("maquette has a bug: it crashed on this request")]
    Crashed,
}

impl Refusal {
    pub fn code(&self) -> ErrorCode {
        match self {
            Self::Unknown(_) => ErrorCode::MethodNotFound,
            Self::Parameters(_) => ErrorCode::InvalidParams,
            Self::Cancelled => ErrorCode::RequestCanceled,
            Self::Outdated => ErrorCode::ContentModified,
            Self::Failed(_) => ErrorCode::RequestFailed,
            Self::Crashed => ErrorCode::InternalError,
        }
    }
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self::Failed(desk::in_one_line(&error))
    }
}

#[derive(Default)]
pub struct Reply {
    pub result: Value,
    /// For the user, each with its type in the protocol.
    pub messages: Vec<(u8, String)>,
    /// For the editor, to be made in this order.
    pub requests: Vec<(&'static str, Value)>,
}

type Answer<T = Reply> = Result<T, Refusal>;

impl Reply {
    fn of(result: impl Serialize) -> Answer {
        Ok(Self { result: serde_json::to_value(result).map_err(|_| Refusal::Crashed)?, ..Self::default() })
    }
}

/// What a request works with. None of it changes while it does, but for the progress of the run.
pub struct Workbench {
    pub client: Arc<Client>,
    pub documents: Documents,
    /// The one that the request is about.
    pub document: Document,
    pub run: Arc<Run>,
    pub memory: Memory,
    /// Raised when the request is cancelled, or a text of its project changes.
    pub stop: Flag,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Language {
    Model,
    Script,
    Trace,
    Other,
}

/// A workbench, with its document read.
pub struct Context<'a> {
    bench: &'a Workbench,
    snapshot: &'a Snapshot,
    desk: Desk<'a>,
    document: &'a Document,
    text: Arc<Text>,
    language: Language,
}

impl<'a> Context<'a> {
    pub fn new(bench: &'a Workbench) -> Self {
        let document = &bench.document;
        let desk = Desk::new(&bench.client, &bench.documents, &bench.run.snapshot.survey);
        let language = match FileKind::of(&document.path, document.text.as_bytes()) {
            Some(FileKind::Model) => Language::Model,
            Some(FileKind::Script) => Language::Script,
            _ if is_trace(&document.path) => Language::Trace,
            _ => Language::Other,
        };
        Self { bench, snapshot: &bench.run.snapshot, text: desk.text(&document.path), desk, document, language }
    }

    fn file(&self) -> &str {
        self.text.source.file()
    }

    fn place(&self, position: Position) -> Place {
        let offset = self.text.offset(position);
        self.text.source.place(offset..offset)
    }

    fn occurrence(&self, position: Position) -> Option<&Occurrence> {
        self.snapshot.index().at(self.file(), self.text.offset(position))
    }

    fn require_current(&self) -> Answer<()> {
        if self.bench.stop.is_raised() || self.snapshot.stop.is_raised() { Err(Refusal::Outdated) } else { Ok(()) }
    }

    fn ledger(&self) -> &'a Ledger {
        self.bench.run.ledger()
    }

    /// The project once more, for work that must stop when the request does.
    fn own_snapshot(&self) -> Snapshot {
        Snapshot::new(
            &self.snapshot.folder,
            self.snapshot.unsaved.clone(),
            &self.bench.memory,
            self.bench.stop,
            |_, _| {},
        )
    }
}

fn parsed<T: DeserializeOwned>(parameters: Value) -> Answer<T> {
    serde_json::from_value(parameters).map_err(|error| Refusal::Parameters(error.to_string()))
}

fn position(parameters: Value) -> Answer<Position> {
    Ok(parsed::<gen_lsp_types::TextDocumentPositionParams>(parameters)?.position)
}

pub fn handler(method: &str) -> Option<fn(&Context, Value) -> Answer> {
    Some(match method {
        "textDocument/hover" => |it, parameters| Reply::of(it.hover(position(parameters)?)?),
        "textDocument/definition" => |it, parameters| Reply::of(it.definition(position(parameters)?)),
        "textDocument/references" => |it, parameters| Reply::of(it.references(parsed(parameters)?)),
        "textDocument/documentHighlight" => |it, parameters| Reply::of(it.highlights(position(parameters)?)),
        "textDocument/documentSymbol" => |it, _| Reply::of(it.outline()),
        "textDocument/completion" => |it, parameters| Reply::of(it.completions(position(parameters)?)),
        "textDocument/semanticTokens/full" => |it, _| Reply::of(it.tokens()),
        "textDocument/inlayHint" => |it, parameters| Reply::of(it.inlay_hints(parsed(parameters)?)),
        "textDocument/codeAction" => |it, parameters| Reply::of(it.actions(parsed(parameters)?)?),
        "textDocument/prepareRename" => |it, parameters| Reply::of(it.prepare_rename(position(parameters)?)?),
        "textDocument/rename" => |it, parameters| it.rename(parsed(parameters)?),
        "textDocument/formatting" => |it, _| Reply::of(it.format()?),
        "textDocument/onTypeFormatting" => |it, parameters| Reply::of(it.respell(parsed(parameters)?)),
        "workspace/executeCommand" => |it, parameters| it.execute(parsed(parameters)?),
        "maquette/focus" => |it, parameters| Reply::of(it.focus(position(parameters)?)?),
        _ => return None,
    })
}
