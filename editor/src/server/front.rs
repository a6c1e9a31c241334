//! The process that the editor starts. It sees to the life cycle, and that each request gets one answer.

use std::collections::BTreeSet;
use std::io::{self, BufReader, BufWriter, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Sender, channel};
use std::thread;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::json;

use super::documents::Documents;
use super::transport::{self, Malformed};
use super::{RESUMED, WORN};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    AfterShutdown,
    /// The editor left without asking for a shutdown.
    Abrupt,
}

/// `None` is the end of a stream.
enum Event {
    Editor(Option<Result<Message, Malformed>>),
    /// With the number of the engine.
    Engine(usize, Option<Message>),
}

struct Engine {
    process: Child,
    input: BufWriter<ChildStdin>,
    /// How many messages it has been sent.
    sent: u64,
}

impl Drop for Engine {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

struct Front {
    command: Command,
    events: Sender<Event>,
    engine: Option<Engine>,
    engines_started: usize,
    /// Whether the editor has said anything since an engine last died. If not, a new one would die the same way.
    has_news: bool,
    /// The editor's `initialize`, and its last settings.
    greeting: Option<Request>,
    settings: Option<Notification>,
    documents: Documents,
    unanswered: BTreeSet<RequestId>,
    is_shut_down: bool,
}

/// Serves an editor on standard input and output. The command must run [`serve_as_engine`](crate::serve_as_engine).
pub fn serve(mut engine: Command) -> io::Result<Ending> {
    let (events, queue) = channel();
    let from_editor = events.clone();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = transport::read(&mut input) {
            let _ = from_editor.send(Event::Editor(Some(message)));
        }
        let _ = from_editor.send(Event::Editor(None));
    })?;
    engine.stdin(Stdio::piped()).stdout(Stdio::piped());
    let (greeting, settings, documents, unanswered) = Default::default();
    let mut front = Front {
        command: engine,
        events,
        engine: None,
        engines_started: 0,
        has_news: false,
        greeting,
        settings,
        documents,
        unanswered,
        is_shut_down: false,
    };
    // An editor may send its last requests and leave without waiting.
    let mut is_leaving = false;
    while !is_leaving || !front.unanswered.is_empty() {
        match queue.recv() {
            Ok(Event::Engine(number, message)) if number == front.engines_started => front.hear_engine(message)?,
            Ok(Event::Engine(..)) => {}
            Ok(Event::Editor(_)) if is_leaving => {}
            Ok(Event::Editor(Some(Ok(Message::Notification(it))))) if it.method == "exit" => is_leaving = true,
            Ok(Event::Editor(Some(Ok(message)))) => front.hear_editor(message)?,
            Ok(Event::Editor(Some(Err(malformed)))) => malformed.write(&mut io::stdout().lock())?,
            Ok(Event::Editor(None)) | Err(_) => is_leaving = true,
        }
        if is_leaving && !front.is_shut_down {
            break;
        }
    }
    Ok(if front.is_shut_down { Ending::AfterShutdown } else { Ending::Abrupt })
}

fn tell(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn refuse(id: RequestId, code: ErrorCode, reason: &str) -> io::Result<()> {
    tell(Response::new_err(id, code as i32, reason.into()))
}

impl Front {
    fn hear_editor(&mut self, message: Message) -> io::Result<()> {
        let is_ready = self.greeting.is_some() && !self.is_shut_down;
        match &message {
            Message::Request(request) if self.greeting.is_none() && request.method == "initialize" => {}
            Message::Request(request) if self.greeting.is_none() => {
                return refuse(request.id.clone(), ErrorCode::ServerNotInitialized, "`initialize` must come first");
            }
            Message::Request(request) if self.is_shut_down || request.method == "initialize" => {
                let reason =
                    if self.is_shut_down { "the server is shut down" } else { "the server is initialised already" };
                return refuse(request.id.clone(), ErrorCode::InvalidRequest, reason);
            }
            Message::Notification(it) if it.method == RESUMED => return Ok(()),
            _ if !is_ready => return Ok(()),
            _ => {}
        }
        self.has_news = true;
        if let Message::Notification(notification) = &message {
            // The engine says what is wrong with one.
            let _ = self.documents.follow(notification);
            if notification.method == "workspace/didChangeConfiguration" {
                self.settings = Some(notification.clone());
            }
            if self.engine.is_none() {
                return self.start(false);
            }
        }
        if self.engine.is_none() {
            self.start(false)?;
        }
        if let Message::Request(request) = &message {
            self.unanswered.insert(request.id.clone());
            self.greeting.get_or_insert_with(|| request.clone());
            self.is_shut_down = request.method == "shutdown";
        }
        self.pass_on(message);
        Ok(())
    }

    fn pass_on(&mut self, message: impl Into<Message>) {
        if let Some(engine) = &mut self.engine {
            engine.sent += 1;
            // If it has died, its reader is about to say so.
            let _ = message.into().write(&mut engine.input).and_then(|()| engine.input.flush());
        }
    }

    fn hear_engine(&mut self, message: Option<Message>) -> io::Result<()> {
        match message {
            Some(Message::Response(response)) if !self.unanswered.remove(&response.id) => Ok(()),
            Some(Message::Notification(it)) if it.method == WORN => {
                let is_idle = self.engine.as_ref().is_some_and(|engine| it.params["received"] == engine.sent);
                if is_idle && !self.is_shut_down { self.start(true) } else { Ok(()) }
            }
            Some(message) => tell(message),
            None => self.recover(),
        }
    }

    fn recover(&mut self) -> io::Result<()> {
        const FAULT: &str = "maquette has a bug: its engine has stopped";
        self.engine = None;
        for id in std::mem::take(&mut self.unanswered) {
            refuse(id, ErrorCode::InternalError, FAULT)?;
        }
        if std::mem::take(&mut self.has_news) && !self.is_shut_down {
            tell(Notification::new(
                "window/logMessage".into(),
                json!({"type": 1, "message": format!("{FAULT}, and is started again")}),
            ))?;
            return self.start(false);
        }
        let message = format!("{FAULT}. The errors and verdicts shown are out of date until the next edit.");
        tell(Notification::new("window/showMessage".into(), json!({"type": 1, "message": message})))
    }

    fn start(&mut self, is_shown_already: bool) -> io::Result<()> {
        (self.engine, self.engines_started) = (None, self.engines_started + 1);
        let mut process = self.command.spawn()?;
        let (Some(input), Some(output)) = (process.stdin.take(), process.stdout.take()) else {
            return Err(io::Error::other("the engine has no pipes"));
        };
        self.engine = Some(Engine { process, input: BufWriter::new(input), sent: 0 });
        let (events, number) = (self.events.clone(), self.engines_started);
        thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            while let Some(message) = transport::read(&mut output) {
                message.into_iter().for_each(|message| _ = events.send(Event::Engine(number, Some(message))));
            }
            let _ = events.send(Event::Engine(number, None));
        })?;
        // Nobody waits for the answer to this one, so it is dropped.
        let again = |request: Request| Request { id: String::from("maquette/again").into(), ..request };
        self.greeting.clone().into_iter().for_each(|request| self.pass_on(again(request)));
        let resumed = is_shown_already.then(|| Notification::new(RESUMED.into(), ()));
        let past = Vec::from_iter(self.settings.clone().into_iter().chain(self.documents.openings()).chain(resumed));
        past.into_iter().for_each(|notification| self.pass_on(notification));
        Ok(())
    }
}
