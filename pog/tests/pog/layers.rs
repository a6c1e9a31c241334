//! Plain Event-B can be audited alone only for as long as it uses nothing above it.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may use only those before it.
const LAYERS: [&str; 13] = [
    "wd",
    "obligation",
    "plain",
    "theories",
    "liveness",
    "reuse",
    "order",
    "passes",
    "isolation",
    "development",
    "conjecture",
    "decompose",
    "flatten",
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn each_layer_uses_only_those_beneath_it() {
    for (height, layer) in LAYERS.iter().enumerate() {
        for file in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer)) {
            let text = fs::read_to_string(&file).unwrap();
            for path in text.split("crate::").skip(1) {
                let group = path.strip_prefix('{').map_or(path, |inner| inner.split('}').next().unwrap());
                let used = group.split(';').next().unwrap().split("::").next().unwrap();
                let is_beneath = used.split(',').all(|name| LAYERS[..=height].contains(&name.trim()));
                assert!(is_beneath, "{} uses {used}", file.display());
            }
        }
    }
}
