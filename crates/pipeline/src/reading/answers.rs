//! A model's answers for a recording that is read block by block.

use clip_features::{Error, Result};
use model_runtime::{Answer, Event, EventOptions, Model, Signal};
use recordings::{Entry, ReadOptions, Reader, Setting};

/// Opens a recording with the model's channels. Those that `options` choose stand in for them.
pub(crate) fn open(model: &Model, entry: &Entry, options: &ReadOptions) -> Result<Reader> {
    let mut reader = entry.open(&model.read_options(options))?;
    if options.chooses_channels() {
        reader.let_stand_in();
    }
    match model.check_signal(&Signal::from(&reader), options) {
        Err(Error::Recording(error)) => Err(error.in_file(entry.path()).into()),
        checked => checked.map(|()| reader),
    }
}

pub(crate) fn predict(model: &Model, reader: &mut Reader) -> Result<Answer> {
    let (answer, is_silent) = model.predict_blocks(&Signal::from(&*reader), |push| {
        while let Some(block) = reader.next_frames()? {
            push(block)?;
        }
        Ok(())
    })?;
    if is_silent {
        log::warn!("{:?} is silent", reader.path());
    }
    Ok(answer)
}

pub(crate) fn events(
    model: &Model,
    reader: &mut Reader,
    options: &EventOptions,
) -> Result<Vec<Event>> {
    let mut finder = model.find_events(&Signal::from(&*reader), options)?;
    let mut events = Vec::new();
    while let Some(block) = reader.next_frames()? {
        events.extend(finder.push(block)?);
    }
    events.extend(finder.finish()?);
    Ok(events)
}

/// Tells that averaged audio is taken in place of the channel that the user `chose` for training.
pub(crate) fn warn_of_averaged_audio(chose: &str) {
    log::warn!(
        "the model was trained with {}, and audio without that channel stands in",
        Setting::new("channel").set_to(chose)
    );
}
