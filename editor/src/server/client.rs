//! What the editor can do and what its user wants, and what the server offers in return.

use serde_json::{Value, json};

use super::text::Encoding;
use crate::features::{COMMANDS, TOKEN_MODIFIERS, TOKEN_TYPES};

/// In MiB.
const SPARE_MEMORY: u64 = 128;

#[derive(Clone, Default)]
pub struct Client {
    capabilities: Value,
    pub encoding: Encoding,
    pub types_unicode: bool,
    /// In bytes. An engine that has grown by more since it was first idle is replaced.
    pub spare_memory: u64,
}

impl Client {
    /// What is missing or of another type than the protocol says counts as not offered.
    pub fn new(parameters: &Value) -> Self {
        let capabilities = parameters["capabilities"].clone();
        let offered = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let encoding = offered.filter_map(|name| Encoding::named(name.as_str()?)).next().unwrap_or_default();
        let mut client = Self { capabilities, encoding, types_unicode: false, spare_memory: SPARE_MEMORY << 20 };
        client.configure(&parameters["initializationOptions"]);
        client
    }

    pub fn configure(&mut self, settings: &Value) {
        self.types_unicode = settings["unicodeAsYouType"].as_bool().unwrap_or(self.types_unicode);
        self.spare_memory = settings["spareMemory"].as_u64().map_or(self.spare_memory, |it| it.saturating_mul(1 << 20));
    }

    /// By a JSON pointer into its capabilities.
    pub fn can(&self, capability: &str) -> bool {
        self.capabilities.pointer(capability).is_some_and(|it| *it == true || it.is_object())
    }

    pub fn lists(&self, capability: &str, item: &str) -> bool {
        self.capabilities
            .pointer(capability)
            .and_then(Value::as_array)
            .is_some_and(|all| all.iter().any(|it| it == item))
    }

    /// Whether it shows `maquette/verdicts`.
    pub fn shows_marks(&self) -> bool {
        self.can("/experimental/maquetteVerdicts")
    }

    /// Verdicts as inlay hints. One that could not be refreshed might say "proved" of what no longer is.
    pub fn shows_hints(&self) -> bool {
        !self.shows_marks() && self.can("/workspace/inlayHint/refreshSupport")
    }

    pub fn offer(&self) -> Value {
        let rename = if self.can("/textDocument/rename/prepareSupport") {
            json!({"prepareProvider": true})
        } else {
            json!(true)
        };
        let capabilities = json!({
            "positionEncoding": self.encoding.name(),
            "textDocumentSync": {"openClose": true, "change": 1},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": {"triggerCharacters": ["@"]},
            "semanticTokensProvider": {"legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS}, "full": true},
            "inlayHintProvider": self.shows_hints(),
            "codeActionProvider": true,
            "executeCommandProvider": {"commands": COMMANDS},
            "renameProvider": rename,
            "documentFormattingProvider": true,
            "documentOnTypeFormattingProvider": {"firstTriggerCharacter": " ", "moreTriggerCharacter": ["\n"]},
        });
        json!({"capabilities": capabilities, "serverInfo": {"name": "maquette", "version": env!("CARGO_PKG_VERSION")}})
    }
}
