//! Which log records the command and the Python package pass on.

/// Every crate of the workspace, as its records name it.
const CRATES: &[&str] = &[
    "activations",
    "arithmedict",
    "audio_files",
    "clip_features",
    "convnet",
    "core_types",
    "decoding",
    "earmark",
    "earmark_cli",
    "earmark_python",
    "interop",
    "learners",
    "measures",
    "model_runtime",
    "modelstore",
    "pipeline",
    "preprocess",
    "recordings",
    "reports",
    "sampling",
    "sensor_files",
    "signals",
    "spectrop",
    "vibration",
    "watching",
];

/// Whether a record is earmark's own. Decoders log what they work around, and the readers say what
/// of that matters.
pub fn is_ours(metadata: &log::Metadata<'_>) -> bool {
    let source = metadata.target().split("::").next();
    CRATES.contains(&source.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(target: &str) -> bool {
        is_ours(&log::Metadata::builder().target(target).build())
    }

    #[test]
    fn every_crate_of_the_workspace_is_heard() {
        let crates = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).unwrap();
        for folder in crates.map(Result::unwrap) {
            let name = folder.file_name().to_string_lossy().replace('-', "_");
            assert!(
                !folder.path().join("Cargo.toml").exists() || passes(&format!("{name}::inner")),
                "add {name:?} to CRATES, or its warnings vanish"
            );
        }
    }

    #[test]
    fn other_crates_are_not() {
        assert!(!passes("symphonia_core::probe") && !passes("pipeline_of_another"));
    }
}
