//! The requests that are at work, each on a thread of its own, and what they ask of the editor in turn.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::{io, thread};

use lsp_server::{Request, RequestId, Response};
use maquette_project::STACK_BYTES;
use serde_json::{Value, json};

use super::outbox::{answer, ask, complain, notify};
use crate::features::{Context, Refusal, Reply, Workbench, handler};
use crate::snapshot::Flag;

#[derive(Default)]
pub(super) struct Requests {
    /// Each with its folder.
    running: HashMap<RequestId, (Flag, PathBuf)>,
    /// The edits that the editor has yet to make, each with the requests that follow if it does.
    edits: HashMap<RequestId, Vec<(&'static str, Value)>>,
}

pub(super) fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
}

impl Requests {
    /// `bench` gets the URI of the request's document. What `on_done` gets is for [`Requests::finish`].
    pub fn start(
        &mut self,
        Request { id, method, params }: Request,
        bench: impl FnOnce(&str) -> Result<Workbench, Refusal>,
        on_done: impl FnOnce(RequestId, Result<Reply, Refusal>) + Send + 'static,
    ) {
        let Some(handler) = handler(&method) else { return answer(id, Err(Refusal::Unknown(method))) };
        let uri = params.pointer("/textDocument/uri").or(params.pointer("/arguments/0/uri")).and_then(Value::as_str);
        let bench = match uri.ok_or_else(|| Refusal::Parameters("no document is named".into())).and_then(bench) {
            Ok(bench) => bench,
            Err(refusal) => return answer(id, Err(refusal)),
        };
        self.running.insert(id.clone(), (bench.stop, bench.document.folder.clone()));
        let own = id.clone();
        let started = spawn(move || {
            let reply = catch_unwind(AssertUnwindSafe(|| handler(&Context::new(&bench), params)));
            on_done(own, reply.unwrap_or(Err(Refusal::Crashed)));
        });
        started
            .unwrap_or_else(|error| self.finish(id, Err(Refusal::Failed(format!("cannot start a thread: {error}")))));
    }

    pub fn finish(&mut self, id: RequestId, reply: Result<Reply, Refusal>) {
        if self.running.remove(&id).is_none() {
            return;
        }
        let deliver = |Reply { result, messages, requests }| {
            for (kind, message) in messages {
                notify("window/showMessage", json!({"type": kind, "message": message}));
            }
            self.ask_in_turn(requests);
            result
        };
        answer(id, reply.map(deliver));
    }

    pub fn cancel(&mut self, id: &RequestId) {
        if let Some((flag, _)) = self.running.remove(id) {
            flag.raise();
            answer(id.clone(), Err(Refusal::Cancelled));
        }
    }

    pub fn cancel_all(&mut self) {
        Vec::from_iter(self.running.keys().cloned()).iter().for_each(|id| self.cancel(id));
    }

    /// Those that need no prover still answer, for the text that they were about.
    pub fn outdate(&self, folder: &Path) {
        self.running.values().filter(|(_, own)| own == folder).for_each(|(flag, _)| flag.raise());
    }

    pub fn hear(&mut self, Response { id, response_result }: Response) {
        let (Some(next), result) = (self.edits.remove(&id), response_result.unwrap_or_default()) else { return };
        if result["applied"] == true {
            return self.ask_in_turn(next);
        }
        complain(&format!(
            "The editor has not made the change. {}",
            result["failureReason"].as_str().unwrap_or_default()
        ));
    }

    pub fn is_idle(&self) -> bool {
        self.running.is_empty() && self.edits.is_empty()
    }

    fn ask_in_turn(&mut self, mut requests: Vec<(&'static str, Value)>) {
        while !requests.is_empty() {
            let (method, parameters) = requests.remove(0);
            let id = ask(method, parameters);
            if method == "workspace/applyEdit" {
                self.edits.insert(id, std::mem::take(&mut requests));
            }
        }
    }
}
