//! MATLAB's v7.3 files: HDF5, with an attribute on each variable that names its class.

use std::collections::BTreeMap;

use decoding::input::Input;
use decoding::pcm::Layout;
use decoding::source::Opened;
use decoding::warning::Warnings;
use signals::wording::quoted;
use signals::{Error, ReadOptions, Result};

use super::contents::{Contents, MAX_DEPTH};
use super::hdf5::{Dataset, Element, File, Object, Storage};
use super::values::Values;
use super::{Part, Signal};
use crate::limits::MAX_CHANNELS;

/// The attributes of variables whose numbers are no values, but sizes, indices or handles.
const NOT_VALUES: [&str; 3] = ["MATLAB_empty", "MATLAB_sparse", "MATLAB_object_decode"];

pub(super) fn open(input: Input, options: &ReadOptions, warnings: &mut Warnings) -> Result<Opened> {
    let (file, root) = File::open(input)?;
    let mut walker = Walker {
        file,
        contents: Contents::default(),
        datasets: Vec::new(),
        homes: Vec::new(),
    };
    walker.visit(root, "", 0)?;
    let (catalog, signals) = std::mem::take(&mut walker.contents).into_catalog();
    catalog.open(|picked| walker.stream(&signals, picked), options, warnings)
}

struct Walker {
    file: File,
    contents: Contents,
    datasets: Vec<Dataset>,
    /// For each signal, its dataset and its place among the rows or columns there.
    homes: Vec<(usize, u64)>,
}

impl Walker {
    fn visit(&mut self, address: u64, name: &str, depth: usize) -> Result<()> {
        let object = self.file.object(address)?;
        if depth > MAX_DEPTH || !holds_values(&object) {
            return Ok(());
        }
        let Some(dataset) = object.dataset()? else {
            return self.visit_fields(&object, name, depth);
        };
        let count = dataset.count();
        match &dataset.element {
            Element::Other => {}
            _ if count == 0 => {}
            _ if matches!(dataset.storage, Storage::Unread | Storage::NewerChunks) => {
                let way = match dataset.storage {
                    Storage::NewerChunks => "HDF5's version 4 layout, which is",
                    _ => "a way that is",
                };
                let cause = format!(
                    "the variable {} is stored in {way} not read; save it with save(FILE, '-v7')",
                    quoted(name)
                );
                self.contents
                    .refusal
                    .get_or_insert(Error::unsupported(cause));
            }
            // So long a list is a table of records, not a set of signals.
            Element::Reference if count > MAX_CHANNELS as u64 => {}
            Element::Reference => {
                // An array of structures stores each field as a list with no class of its own.
                let is_field = object.attribute("MATLAB_class").is_none();
                let field = name.rfind('.').filter(|_| is_field);
                let (owner, field) = name.split_at(field.unwrap_or(name.len()));
                for (index, address) in self.file.references(&dataset)?.into_iter().enumerate() {
                    let path = match count {
                        1 => name.to_owned(),
                        _ => format!("{owner}:{index}{field}"),
                    };
                    self.visit(address, &path, depth + 1)?;
                }
            }
            Element::Numbers(parts) => {
                let part = |part: &Part| Part {
                    name: format!("{name}{}", part.name),
                    ..*part
                };
                let parts: Vec<Part> = parts.iter().map(part).collect();
                self.add(dataset, &parts)?;
            }
        }
        Ok(())
    }

    fn visit_fields(&mut self, group: &Object, name: &str, depth: usize) -> Result<()> {
        let dot = if name.is_empty() { "" } else { "." };
        for (field, address) in self.file.members(group)? {
            // MATLAB keeps the contents of cells and objects in groups such as "#refs#".
            if !field.starts_with('#') {
                self.visit(address, &format!("{name}{dot}{field}"), depth + 1)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, dataset: Dataset, parts: &[Part]) -> Result<()> {
        if dataset.count() == 1 {
            if self.contents.wants_number(&parts[0].name) {
                let bytes = self.file.few_elements(&dataset)?;
                self.contents.add_number(&parts[0], &bytes);
            }
            return Ok(());
        }
        self.contents
            .add_array(&dataset.shape, dataset.element_bytes, parts, 0)?;
        let added = self.contents.signals.len() - self.homes.len();
        if added > 0 {
            let home = |index: usize| (self.datasets.len(), (index / parts.len()) as u64);
            self.homes.extend((0..added).map(home));
            self.datasets.push(dataset);
        }
        Ok(())
    }

    fn stream(&mut self, signals: &[Signal], picked: &[usize]) -> Result<Values> {
        // Each dataset in chunks is unpacked once, however many of its signals are read.
        let mut wanted: BTreeMap<usize, Vec<u64>> = BTreeMap::new();
        for (dataset, series) in picked.iter().map(|&index| self.homes[index]) {
            wanted.entry(dataset).or_default().push(series);
        }
        let mut gathered = BTreeMap::new();
        for (dataset, mut series) in wanted {
            series.sort_unstable();
            series.dedup();
            let runs = self.file.gather_chunks(&self.datasets[dataset], &series)?;
            gathered.extend(series.into_iter().map(|own| (dataset, own)).zip(runs));
        }
        let (mut values, mut last) = (Values::default(), None);
        for &index in picked {
            let (signal, home) = (&signals[index], self.homes[index]);
            let dataset = &self.datasets[home.0];
            if let Some(run) = gathered.get(&home) {
                let layout = Layout {
                    stride: dataset.element_bytes,
                    offset: signal.layout.offset % dataset.element_bytes,
                    ..signal.layout
                };
                values.add(
                    &Signal {
                        layout,
                        ..signal.clone()
                    },
                    Box::new(run.clone()),
                    false,
                );
                last = None;
            } else if last.replace((home.0, signal.start)) == Some((home.0, signal.start)) {
                values.add_interleaved(signal);
            } else {
                values.add(
                    signal,
                    Box::new(self.file.contiguous(dataset, signal.start)),
                    false,
                );
            }
        }
        Ok(values)
    }
}

fn holds_values(object: &Object) -> bool {
    let class = object.attribute("MATLAB_class").unwrap_or_default();
    !NOT_VALUES
        .iter()
        .any(|name| object.attribute(name).is_some())
        && !class.starts_with(b"char")
        && !class.starts_with(b"logical")
        && !class.starts_with(b"function_handle")
}
