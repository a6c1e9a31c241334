//! An editor that does what a test tells it to.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::{Folder, command};

/// It only ends a test that would hang.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    messages: Receiver<Value>,
    /// The server's notifications and requests so far.
    pub heard: Vec<Value>,
    pub texts: HashMap<String, String>,
    version: i64,
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

impl Editor {
    /// Not yet initialised. It fails the test if anything but the protocol is written.
    pub fn bare(folder: Folder) -> Self {
        let mut server = command(folder.0.path(), "lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let mut body =
                    vec![0; 2 + header.strip_prefix("Content-Length: ").unwrap().trim().parse::<usize>().unwrap()];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Self { folder, server, messages, heard: Vec::new(), texts: HashMap::new(), version: 0 }
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        Self::with_options(files, json!({"unicodeAsYouType": true}))
    }

    /// The first file is opened.
    pub fn with_options(files: &[(&str, &str)], options: Value) -> Self {
        let capabilities = json!({
            "experimental": {"maquetteVerdicts": true},
            "window": {"showDocument": {"support": true}},
            "workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true, "resourceOperations": ["rename"]}},
            "textDocument": {
                "codeAction": {"codeActionLiteralSupport": {}},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            },
        });
        let mut editor = Self::bare(Folder::with(files));
        editor.ask("initialize", json!({"capabilities": capabilities, "initializationOptions": options}));
        editor.open(files[0].0);
        editor
    }

    pub fn uri(&self, file: &str) -> String {
        let path = self.folder.0.path().join(file).display().to_string().replace('\\', "/");
        let escaped = |byte: u8| if byte.is_ascii_graphic() { char::from(byte).into() } else { format!("%{byte:02X}") };
        format!("file:///{}", String::from_iter(path.trim_start_matches('/').bytes().map(escaped)))
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, message: Value) {
        self.send_bytes(framed(&message.to_string()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": parameters}));
    }

    #[track_caller]
    pub fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message =
                self.messages.recv_timeout(PATIENCE).unwrap_or_else(|error| panic!("{error}: {:#?}", self.heard));
            self.heard.push(message.clone());
            if is_wanted(&message) {
                return message;
            }
        }
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        let id = format!("{method} {}", self.heard.len());
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": parameters}));
        self.until(|message| message["id"] == id)
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        let mut response = self.request(method, parameters);
        assert!(response["error"].is_null(), "{response}");
        response["result"].take()
    }

    pub fn open(&mut self, file: &str) {
        let text = fs::read_to_string(self.folder.0.path().join(file)).unwrap();
        self.version += 1;
        let document = json!({"uri": self.uri(file), "languageId": "eventb", "version": self.version, "text": text});
        self.texts.insert(file.into(), text);
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn set(&mut self, file: &str, text: String) {
        self.version += 1;
        let document = json!({"uri": self.uri(file), "version": self.version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
        self.texts.insert(file.into(), text);
    }

    #[track_caller]
    pub fn replace(&mut self, file: &str, old: &str, new: &str) {
        assert!(self.texts[file].contains(old), "{old}");
        self.set(file, self.texts[file].replacen(old, new, 1));
    }

    /// For the file that was last opened or changed: the verdicts once all work is done.
    pub fn settle(&mut self, file: &str) -> Value {
        let (uri, version) = (self.uri(file), self.version);
        let is_done = |it: &Value| {
            it["params"]["uri"] == uri && it["params"]["version"] == version && it["params"]["counts"]["done"] == true
        };
        self.until(is_done)["params"].take()
    }

    /// The latest, each as its line from 1, its severity and its message.
    pub fn diagnostics(&self, file: &str) -> Vec<String> {
        let is_own =
            |it: &&Value| it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == self.uri(file);
        let shown = |it: &Value| {
            let severity = ["error", "warning", "note"][it["severity"].as_u64().unwrap() as usize - 1];
            format!(
                "{} {severity} {}",
                it["range"]["start"]["line"].as_u64().unwrap() + 1,
                it["message"].as_str().unwrap()
            )
        };
        self.heard.iter().rfind(is_own).unwrap()["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .map(shown)
            .collect()
    }

    /// Parameters for the cursor that `¦` marks in a part of the file.
    #[track_caller]
    pub fn at(&self, file: &str, marked: &str) -> Value {
        let text = &self.texts[file];
        let before = &text[..text.find(&marked.replace('¦', "")).expect(marked) + marked.find('¦').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({"line": before.matches('\n').count(), "character": column});
        json!({
            "textDocument": {"uri": self.uri(file)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"diagnostics": [], "includeDeclaration": true, "triggerKind": 1},
            "options": {"tabSize": 8, "insertSpaces": false},
            "ch": " ",
        })
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, file: &str, marked: &str) -> Value {
        self.ask(method, self.at(file, marked))
    }

    pub fn focus(&mut self, file: &str, marked: &str) -> String {
        let sections = self.ask_at("maquette/focus", file, marked);
        let lines = sections
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|it| [&it["title"]].into_iter().chain(it["lines"].as_array().unwrap()));
        Vec::from_iter(lines.map(|line| line.as_str().unwrap())).join("\n")
    }

    /// Carries out the action whose title starts so.
    #[track_caller]
    pub fn act(&mut self, file: &str, marked: &str, title: &str) {
        let actions = self.ask_at("textDocument/codeAction", file, marked);
        let action = actions.as_array().unwrap().iter().find(|it| it["title"].as_str().unwrap().starts_with(title));
        let action = action.unwrap_or_else(|| panic!("{actions:#}"));
        if action["command"].is_null() {
            return self.apply(&action["edit"]);
        }
        let before = self.heard.len();
        self.ask("workspace/executeCommand", action["command"].clone());
        if let Some(request) = self.heard[before..].iter().find(|it| it["method"] == "workspace/applyEdit").cloned() {
            self.apply(&request["params"]["edit"]);
            self.send(json!({"jsonrpc": "2.0", "id": request["id"], "result": {"applied": true}}));
        }
    }

    pub fn apply(&mut self, edit: &Value) {
        for change in edit["documentChanges"].as_array().unwrap() {
            let file = change["textDocument"]["uri"]
                .as_str()
                .unwrap()
                .strip_prefix(&self.uri(""))
                .unwrap()
                .replace("%20", " ");
            if !self.texts.contains_key(&file) {
                self.open(&file);
            }
            self.set(&file, edited(&self.texts[&file], &change["edits"]));
        }
    }
}

pub fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn edited(text: &str, edits: &Value) -> String {
    let mut units = Vec::from_iter(text.encode_utf16());
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    for edit in edits.as_array().unwrap().iter().rev() {
        units.splice(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap().encode_utf16(),
        );
    }
    String::from_utf16(&units).unwrap()
}
