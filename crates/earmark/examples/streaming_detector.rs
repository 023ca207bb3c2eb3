//! Learns what a healthy bearing sounds like, then listens to one that fails after five seconds.

use std::error::Error;

use earmark::pipeline::TimedAnswer;
use earmark::pipeline::simulation::{Bearing, Condition};
use earmark::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    watch(|timed| println!("{:4.1} s  {}", timed.start, timed.answer))
}

fn watch(mut report: impl FnMut(TimedAnswer)) -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let healthy = Bearing::new(Condition::Normal);
    healthy.write(&folder, 0..100)?;
    let settings = Model::params().anomaly(true).false_alarm_rate(0.01);
    let (detector, _) = settings.train(&DataSet::load(&folder)?, &DataOptions::new())?;

    let failing = Bearing::new(Condition::OuterRace);
    let stream = [healthy.record(5.0, 1000), failing.record(5.0, 1001)].concat();
    let mut listener = detector.listen(Bearing::RATE, detector.window())?;
    // Blocks of any size will do, as they come from a sound card.
    for block in stream.chunks(256) {
        listener.push(block)?.into_iter().for_each(&mut report);
    }
    Ok(())
}

#[test]
fn the_alarm_starts_with_the_fault() {
    let mut alarms = Vec::new();
    watch(|timed| alarms.push(timed.answer.detection().unwrap().anomalous)).unwrap();
    assert_eq!(alarms, [[false; 5], [true; 5]].concat());
}
