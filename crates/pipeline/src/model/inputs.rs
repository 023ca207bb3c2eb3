//! A model on samples, files and streams. They all take one path from frames to answers.

use std::{path::Path, sync::PoisonError};

use recordings::{ReadOptions, Reader};

use super::{Answer, Listener, Model};
use crate::signal::Intake;
use crate::{Error, Event, EventFinder, EventOptions, Extractor, Result, Signal};

impl Model {
    /// Opens a recording with the model's [channels](Self::channels), unless `options` choose others.
    ///
    /// # Errors
    /// If the recording cannot be opened, or lacks one of those channels.
    pub fn open(&self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Reader> {
        let reader = Reader::open(&path, &self.read_options(options))?;
        self.parts.channels.warn_of_stand_in(reader.chosen());
        match self.check_signal(&Signal::from(&reader), options) {
            Err(Error::Recording(error)) => Err(error.in_file(path.as_ref()).into()),
            checked => checked.map(|()| reader),
        }
    }

    /// `options`, asking for the model's channels unless they choose others. With
    /// [`check_signal`](Self::check_signal) it does for a stream what [`open`](Self::open) does.
    pub fn read_options(&self, options: &ReadOptions) -> ReadOptions {
        self.parts.channels.read_options(options)
    }

    /// Checks that `signal` has the model's channels. Those that `options` choose stand in for them,
    /// whatever their names.
    ///
    /// # Errors
    /// If it lacks one, or has another number of them.
    pub fn check_signal(&self, signal: &Signal, options: &ReadOptions) -> Result<()> {
        if !options.chooses_channels() {
            self.parts.channels.check_names(signal)?;
        }
        self.intake(signal).map(drop)
    }

    /// The answer for a clip of mono samples at `rate` Hz.
    ///
    /// # Errors
    /// If there are no samples, one is not finite, or `rate` cannot be resampled to the model's.
    /// Also if the model takes several channels.
    pub fn predict(&self, samples: &[f32], rate: f64) -> Result<Answer> {
        self.predict_frames(samples, &Signal::new(rate, 1))
    }

    /// The answer for a clip of frames: a sample of each channel, side by side, and then the next.
    ///
    /// # Errors
    /// As for [`predict`](Self::predict), and if the signal's channels are not the model's.
    pub fn predict_frames(&self, frames: &[f32], signal: &Signal) -> Result<Answer> {
        let mut intake = self.intake(signal)?;
        let push = |extractor: &mut Extractor| extractor.push_checked(intake.take(frames)?);
        self.answer(&self.extract(signal.rate(), push)?)
    }

    /// The answer for all that is left of a recording, in flat memory.
    ///
    /// # Errors
    /// If the recording cannot be read, its rate cannot be resampled to the model's, or its
    /// channels are not the model's.
    pub fn predict_recording(&self, reader: &mut Reader) -> Result<Answer> {
        let mut intake = self.intake(&Signal::from(&*reader))?;
        let features = self.extract(reader.rate(), |extractor| {
            while let Some(block) = reader.next_frames()? {
                extractor.push_checked(intake.take(block)?)?;
            }
            Ok(())
        })?;
        if self.recipe().is_silent(&features) {
            log::warn!("{:?} is silent", reader.path());
        }
        self.answer(&features)
    }

    /// Starts on a stream of mono samples at `rate` Hz, with an answer every `window` seconds.
    ///
    /// # Errors
    /// If `window` is shorter than a frame, `rate` cannot be resampled to the model's, or the model
    /// takes several channels.
    pub fn listen(&self, rate: f64, window: f64) -> Result<Listener> {
        self.listen_to(&Signal::new(rate, 1), window, window)
    }

    /// Starts on a stream of frames, with an answer for `window` seconds every `hop` seconds.
    ///
    /// # Errors
    /// As for [`listen`](Self::listen), and if `hop` is not above 0.
    pub fn listen_to(&self, signal: &Signal, window: f64, hop: f64) -> Result<Listener> {
        Listener::new(self.clone(), signal, window, hop)
    }

    /// Starts to look for events in a stream of frames.
    ///
    /// # Errors
    /// If the signal does not suit the model, or an option is out of range.
    pub fn find_events(&self, signal: &Signal, options: &EventOptions) -> Result<EventFinder> {
        EventFinder::new(self, signal, options)
    }

    /// The events in all that is left of a recording, in order.
    ///
    /// # Errors
    /// As for [`find_events`](Self::find_events), and if the recording cannot be read.
    pub fn events(&self, reader: &mut Reader, options: &EventOptions) -> Result<Vec<Event>> {
        let mut finder = self.find_events(&Signal::from(&*reader), options)?;
        let mut events = Vec::new();
        while let Some(block) = reader.next_frames()? {
            events.extend(finder.push(block)?);
        }
        events.extend(finder.finish()?);
        Ok(events)
    }

    pub(crate) fn intake(&self, signal: &Signal) -> Result<Intake> {
        self.parts.channels.intake(signal)
    }

    /// The features of what `push` gives to an extractor.
    fn extract(
        &self,
        rate: f64,
        push: impl FnOnce(&mut Extractor) -> Result<()>,
    ) -> Result<Vec<f32>> {
        let spare = || {
            self.spare_extractors
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let used = spare().pop();
        let mut extractor = used.map_or_else(|| Extractor::new(self.recipe(), rate), Ok)?;
        extractor.restart(rate)?;
        push(&mut extractor)?;
        let features = extractor.finish()?;
        spare().push(extractor);
        Ok(features)
    }
}
