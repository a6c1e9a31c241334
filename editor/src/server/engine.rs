//! The process that does the work. Its main thread follows the texts and checks them. Each run of the prover and each
//! request has a thread of its own, so neither keeps an edit waiting.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request, RequestId, Response};
use maquette_project::STACK_BYTES;
use serde_json::{Value, json};

use super::client::Client;
use super::documents::Documents;
use super::folder::Folder;
use super::{RESUMED, WORN, transport};
use crate::features::{self, Context, Refusal, Reply, Workbench};
use crate::proving::{Run, Stage};
use crate::snapshot::{Flag, Snapshot};

/// Between two reports of a run, unless one is urgent.
const REPORT_PAUSE: Duration = Duration::from_millis(100);
/// Between two looks at the disk.
const POLL_PAUSE: Duration = Duration::from_millis(500);

enum Event {
    Message(Message),
    /// From the run of a folder, and whether it is urgent.
    News(PathBuf, bool),
    Answer(RequestId, Result<Reply, Refusal>),
    End,
}

impl Event {
    fn cancels(&self) -> Option<RequestId> {
        let Event::Message(Message::Notification(it)) = self else { return None };
        serde_json::from_value(it.params["id"].clone()).ok().filter(|_| it.method == "$/cancelRequest")
    }
}

struct Engine {
    events: Sender<Event>,
    client: Arc<Client>,
    documents: Documents,
    folders: BTreeMap<PathBuf, Folder>,
    /// Requests that wait for their folders to be checked.
    waiting: Vec<Request>,
    /// Those at work, each with its folder.
    running: HashMap<RequestId, (Flag, PathBuf)>,
    /// Our own requests that are not answered yet, each with those that follow if it succeeds.
    asked: HashMap<RequestId, Vec<(&'static str, Value)>>,
    requests_sent: u64,
    received: u64,
    /// In bytes, when it was first idle.
    settled_size: Option<u64>,
    next_report: Instant,
    next_poll: Instant,
}

/// Serves the [front](crate::serve) until its input ends. Call it on a thread with [`STACK_BYTES`] of stack.
pub fn serve_as_engine() -> io::Result<()> {
    let (events, queue) = channel();
    let from_front = events.clone();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(Ok(message)) = transport::read(&mut input) {
            let _ = from_front.send(Event::Message(message));
        }
        let _ = from_front.send(Event::End);
    })?;
    let (client, documents, folders, waiting, running, asked) = Default::default();
    let (next_report, next_poll) = (Instant::now(), Instant::now());
    let mut engine = Engine {
        events,
        client,
        documents,
        folders,
        waiting,
        running,
        asked,
        requests_sent: 0,
        received: 0,
        settled_size: None,
        next_report,
        next_poll,
    };
    while engine.take_events(&queue) {
        engine.work();
    }
    Ok(())
}

/// If the front has gone, the input is about to end.
fn tell(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

pub fn notify(method: &str, parameters: impl serde::Serialize) {
    tell(Notification::new(method.into(), parameters));
}

fn complain(message: &str) {
    notify("window/showMessage", json!({"type": 1, "message": message}));
}

fn answer(id: RequestId, result: Result<Value, Refusal>) {
    tell(match result {
        Ok(value) => Response::new_ok(id, value),
        Err(refusal) => Response::new_err(id, refusal.code() as i32, refusal.to_string()),
    });
}

fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
}

impl Engine {
    /// Takes all that have come, so that a burst of edits is checked once. Says whether to go on.
    fn take_events(&mut self, queue: &Receiver<Event>) -> bool {
        let has_news = self.folders.values().any(|folder| folder.has_news);
        let due = if has_news { self.next_report.min(self.next_poll) } else { self.next_poll };
        let first = queue.recv_timeout(due.saturating_duration_since(Instant::now()));
        if matches!(first, Err(RecvTimeoutError::Disconnected)) {
            return false;
        }
        let events = Vec::from_iter(first.into_iter().chain(queue.try_iter()));
        let cancelled = Vec::from_iter(events.iter().filter_map(Event::cancels));
        cancelled.iter().for_each(|id| self.cancel(id.clone()));
        for event in events {
            match event {
                Event::Message(Message::Request(request))
                    if cancelled.contains(&request.id) && features::handler(&request.method).is_some() =>
                {
                    self.received += 1;
                    answer(request.id, Err(Refusal::Cancelled));
                }
                Event::Message(message) => self.hear(message),
                Event::News(path, is_urgent) => {
                    self.folders.entry(path).and_modify(|folder| folder.has_news = true);
                    self.next_report = if is_urgent { Instant::now() } else { self.next_report };
                }
                Event::Answer(id, reply) => self.finish(id, reply),
                Event::End => return false,
            }
        }
        true
    }

    fn hear(&mut self, message: Message) {
        self.received += 1;
        match message {
            Message::Request(request) if request.method == "initialize" => {
                self.client = Client::new(&request.params).into();
                answer(request.id, Ok(self.client.offer()));
            }
            Message::Request(request) if request.method == "shutdown" => {
                let ids = Vec::from_iter(self.running.keys().chain(self.waiting.iter().map(|it| &it.id)).cloned());
                ids.into_iter().for_each(|id| self.cancel(id));
                self.documents = Documents::default();
                self.close_unused();
                answer(request.id, Ok(Value::Null));
            }
            Message::Request(request) => self.waiting.push(request),
            Message::Notification(notification) => {
                // A request is about the text as it was when the request was sent.
                if !self.waiting.is_empty() {
                    self.work();
                }
                self.take_note(&notification);
            }
            Message::Response(Response { id, response_result }) => {
                let (Some(next), result) = (self.asked.remove(&id), response_result.unwrap_or_default()) else {
                    return;
                };
                match result["applied"] == false {
                    true => complain(&format!(
                        "The editor has not made the change. {}",
                        result["failureReason"].as_str().unwrap_or_default()
                    )),
                    false => self.ask(next),
                }
            }
        }
    }

    fn take_note(&mut self, notification: &Notification) {
        match (self.documents.follow(notification), &*notification.method) {
            (Ok(Some(change)), _) => {
                let Some(document) = change.1.as_ref().or(change.0.as_ref()) else { return };
                self.folders.entry(document.folder.clone()).or_default().follow(&change);
                let of_folder = self.running.values().filter(|(_, folder)| *folder == document.folder);
                of_folder.filter(|_| self.folders[&document.folder].is_stale).for_each(|(flag, _)| flag.raise());
            }
            (Err(message), _) => notify("window/logMessage", json!({"type": 1, "message": message})),
            (_, "workspace/didChangeConfiguration") => {
                Arc::make_mut(&mut self.client).configure(&notification.params["settings"]["maquette"])
            }
            (_, "workspace/didChangeWatchedFiles") => self.next_poll = Instant::now(),
            (_, RESUMED) => self.folders.values_mut().for_each(|folder| folder.is_quiet = true),
            _ => {}
        }
    }

    fn cancel(&mut self, id: RequestId) {
        let was_waiting = self.waiting.extract_if(.., |request| request.id == id).count() > 0;
        if self.running.remove(&id).map(|(flag, _)| flag.raise()).is_some() || was_waiting {
            answer(id, Err(Refusal::Cancelled));
        }
    }

    fn finish(&mut self, id: RequestId, reply: Result<Reply, Refusal>) {
        if self.running.remove(&id).is_none() {
            return;
        }
        answer(
            id,
            reply.map(|Reply { result, messages, requests }| {
                messages.into_iter().for_each(|(kind, message)| {
                    notify("window/showMessage", json!({"type": kind, "message": message}))
                });
                self.ask(requests);
                result
            }),
        );
    }

    /// One after another.
    fn ask(&mut self, mut requests: Vec<(&'static str, Value)>) {
        if requests.is_empty() {
            return;
        }
        self.requests_sent += 1;
        // The answer to an earlier engine must not be taken for ours.
        let id = RequestId::from(format!("{}-{}", std::process::id(), self.requests_sent));
        let (method, parameters) = requests.remove(0);
        tell(Request::new(id.clone(), method.into(), parameters));
        if method == "workspace/applyEdit" {
            self.asked.insert(id, requests);
        }
    }

    fn work(&mut self) {
        let is_poll_due = Instant::now() >= self.next_poll;
        if is_poll_due || !self.waiting.is_empty() {
            self.folders.iter_mut().for_each(|(path, folder)| folder.look_at_disk(path, &self.documents));
        }
        if is_poll_due {
            self.close_unused();
            self.next_poll = Instant::now() + POLL_PAUSE;
        }
        let is_due =
            |(path, folder): &(&PathBuf, &Folder)| folder.is_stale && self.documents.in_folder(path).next().is_some();
        for path in Vec::from_iter(self.folders.iter().filter(is_due).map(|(path, _)| path.clone())) {
            if catch_unwind(AssertUnwindSafe(|| self.check(&path))).is_err() {
                complain(
                    "maquette has a bug: it crashed on this text, so the errors and verdicts shown are out of date",
                );
            }
        }
        std::mem::take(&mut self.waiting).into_iter().for_each(|request| self.start(request));
        if Instant::now() >= self.next_report {
            self.report();
        }
        if is_poll_due {
            self.retire_if_worn();
        }
    }

    fn check(&mut self, path: &Path) {
        let (client, documents) = (&self.client, &self.documents);
        let Some(folder) = self.folders.get_mut(path) else { return };
        let earlier = folder.run.take();
        folder.is_stale = false;
        folder.note_disk(path, documents);
        let (published, edited) = (&mut folder.published, folder.attention.edit.as_ref().map(|(path, _)| path));
        let snapshot = Snapshot::new(path, documents.unsaved(path), &folder.memory, Flag::new(), |survey, draft| {
            let desk = features::Desk::new(client, documents, survey);
            edited.inspect(|edited| published.send_errors(&desk, edited, &draft.diagnostics()));
        });
        let run = Arc::new(Run::new(snapshot.into(), earlier.as_deref()));
        folder.run = Some(run.clone());
        (folder.has_news, self.next_report) = (true, Instant::now());
        let (attention, memory, events, path) =
            (folder.attention.clone(), folder.memory.clone(), self.events.clone(), path.to_owned());
        let started = spawn(move || {
            let on_news = |is_urgent| _ = events.send(Event::News(path.clone(), is_urgent));
            if catch_unwind(AssertUnwindSafe(|| run.carry_out(&attention, &memory, &on_news))).is_err() {
                complain("maquette has a bug: it crashed while proving, so some verdicts stay pending");
            }
            drop(earlier);
        });
        started.unwrap_or_else(|error| complain(&format!("maquette cannot start a thread: {error}")));
    }

    fn start(&mut self, Request { id, method, params }: Request) {
        let Some(handler) = features::handler(&method) else { return answer(id, Err(Refusal::Unknown(method))) };
        let uri = params.pointer("/textDocument/uri").or(params.pointer("/arguments/0/uri")).and_then(Value::as_str);
        let Some(uri) = uri else { return answer(id, Err(Refusal::Parameters("no document is named".into()))) };
        let Some(document) = self.documents.0.get(uri).cloned() else {
            return answer(id, Err(Refusal::Failed(format!("{uri} is not open"))));
        };
        let Some((run, memory)) =
            self.folders.get(&document.folder).and_then(|it| Some((it.run.clone()?, it.memory.clone())))
        else {
            return answer(id, Err(Refusal::Crashed));
        };
        let (stop, events, own_id) = (Flag::new(), self.events.clone(), id.clone());
        self.running.insert(id.clone(), (stop, document.folder.clone()));
        let bench = Workbench { client: self.client.clone(), documents: self.documents.clone(), run, memory, stop };
        let started = spawn(move || {
            let reply = catch_unwind(AssertUnwindSafe(|| handler(&Context::new(&bench, &document), params)));
            let _ = events.send(Event::Answer(own_id, reply.unwrap_or(Err(Refusal::Crashed))));
        });
        started
            .unwrap_or_else(|error| self.finish(id, Err(Refusal::Failed(format!("cannot start a thread: {error}")))));
    }

    fn report(&mut self) {
        let mut has_changed = false;
        for folder in self.folders.values_mut().filter(|folder| folder.has_news) {
            folder.has_news = false;
            let Some(run) = folder.run.as_ref().filter(|_| !folder.is_stale) else { continue };
            if !folder.is_quiet || run.progress().stage == Stage::Done {
                let desk = features::Desk::new(&self.client, &self.documents, &run.snapshot.survey);
                has_changed |= catch_unwind(AssertUnwindSafe(|| folder.published.send(&desk, run))).unwrap_or(false);
            }
            self.next_report = Instant::now() + REPORT_PAUSE;
        }
        if has_changed && !self.client.shows_marks() && self.client.can("/workspace/inlayHint/refreshSupport") {
            self.ask(vec![("workspace/inlayHint/refresh", Value::Null)]);
        }
    }

    /// An editor that goes from one file to the next closes the first before it opens the second, so this waits.
    fn close_unused(&mut self) {
        let unused =
            Vec::from_iter(self.folders.keys().filter(|path| self.documents.in_folder(path).next().is_none()).cloned());
        for mut folder in unused.iter().filter_map(|path| self.folders.remove(path)) {
            folder.published.withdraw();
            if let Some(run) = &folder.run {
                run.snapshot.stop.raise();
                run.save_proofs();
            }
        }
    }

    fn retire_if_worn(&mut self) {
        let is_done =
            |it: &Folder| !it.has_news && it.run.as_ref().is_none_or(|run| run.progress().stage == Stage::Done);
        if self.folders.is_empty()
            || !self.folders.values().all(is_done)
            || !self.running.is_empty()
            || !self.asked.is_empty()
        {
            return;
        }
        let Some(size) = memory_stats::memory_stats().map(|it| it.physical_mem as u64) else { return };
        let is_edited = self.folders.values().any(|folder| folder.attention.edit.is_some());
        if size > self.settled_size.get_or_insert(size).saturating_add(self.client.spare_memory) && is_edited {
            self.folders.values().filter_map(|folder| folder.run.as_ref()).for_each(|run| run.save_proofs());
            notify(WORN, json!({"received": self.received}));
        }
    }
}
