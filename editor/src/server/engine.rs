//! The process that does the work. Its main thread follows the texts and checks them. Each run of the prover and each
//! request has a thread of its own, so neither keeps an edit waiting.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};
use std::{io, thread};

use lsp_server::{Message, Notification, Request, RequestId};
use serde_json::{Value, json};

use super::client::Client;
use super::documents::Documents;
use super::folder::Folder;
use super::outbox::{answer, ask, complain, notify};
use super::requests::{Requests, spawn};
use super::{RESUMED, WORN, transport};
use crate::features::{self, Refusal, Reply, Workbench};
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
    requests: Requests,
    received: u64,
    /// In bytes, when it was first idle.
    settled_size: Option<u64>,
    next_report: Instant,
    next_poll: Instant,
}

/// Serves the [front](crate::serve) until its input ends. Call it on a thread with [`STACK_BYTES`](maquette_project::STACK_BYTES)
/// of stack.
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
    let (client, documents, folders, waiting, requests) = Default::default();
    let (next_report, next_poll) = (Instant::now(), Instant::now());
    let mut engine = Engine {
        events,
        client,
        documents,
        folders,
        waiting,
        requests,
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
        cancelled.iter().for_each(|id| self.requests.cancel(id));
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
                Event::Answer(id, reply) => self.requests.finish(id, reply),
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
                std::mem::take(&mut self.waiting).into_iter().for_each(|it| answer(it.id, Err(Refusal::Cancelled)));
                self.requests.cancel_all();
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
            Message::Response(response) => self.requests.hear(response),
        }
    }

    fn take_note(&mut self, notification: &Notification) {
        match (self.documents.follow(notification), &*notification.method) {
            (Ok(Some(change)), _) => {
                let Some(document) = change.1.as_ref().or(change.0.as_ref()) else { return };
                let folder = self.folders.entry(document.folder.clone()).or_default();
                folder.follow(&change);
                if folder.is_stale {
                    self.requests.outdate(&document.folder);
                }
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
        folder.note_sources(path, &snapshot.survey);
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

    fn start(&mut self, request: Request) {
        let bench = |uri: &str| {
            let document =
                self.documents.0.get(uri).cloned().ok_or_else(|| Refusal::Failed(format!("{uri} is not open")))?;
            let folder = self.folders.get(&document.folder).ok_or(Refusal::Crashed)?;
            let (run, memory) = (folder.run.clone().ok_or(Refusal::Crashed)?, folder.memory.clone());
            let (client, documents) = (self.client.clone(), self.documents.clone());
            Ok(Workbench { client, documents, document, run, memory, stop: Flag::new() })
        };
        let events = self.events.clone();
        self.requests.start(request, bench, move |id, reply| _ = events.send(Event::Answer(id, reply)));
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
        if has_changed && self.client.shows_hints() {
            ask("workspace/inlayHint/refresh", Value::Null);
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
        if self.folders.is_empty() || !self.folders.values().all(is_done) || !self.requests.is_idle() {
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
