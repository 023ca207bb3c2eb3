use pipeline::Model;

use crate::sounds::{RATE, Recordings, tone, tone_at};

#[test]
fn each_window_gets_the_answer_that_it_would_as_a_clip() {
    let recordings = Recordings::of_tones(&[400, 900], 6, 0);
    for params in [Model::params(), Model::params().anomaly(true)] {
        let (model, _) = recordings.train(&params);
        for (rate, block) in [(RATE, 1), (RATE, 100_000), (44_100.0, 777)] {
            let stream = [tone_at(rate, 400.0, 0.6, 1), tone_at(rate, 900.0, 0.5, 2)].concat();
            let mut listener = model.listen(rate, model.window()).unwrap();
            let timeline: Vec<_> = stream
                .chunks(block)
                .flat_map(|block| listener.push(block).unwrap())
                .collect();
            assert_eq!(
                timeline.iter().map(|timed| timed.end).collect::<Vec<_>>(),
                [0.25, 0.5, 0.75, 1.0]
            );
            for (timed, window) in timeline.iter().zip(stream.chunks(rate as usize / 4)) {
                assert_eq!(timed.answer, model.predict(window, rate).unwrap());
            }
            approx::assert_abs_diff_eq!(listener.pending_seconds(), 0.1, epsilon = 1e-3);
            assert_eq!(listener.finish().unwrap(), None);
        }
    }
}

#[test]
fn a_short_stream_is_answered_and_a_bad_block_loses_nothing() {
    let (model, _) = Recordings::of_tones(&[400, 900], 3, 0).train(&Model::params());
    let clip = tone(900.0, 5);
    let mut listener = model.listen(RATE, 10.0).unwrap();
    assert!(listener.push(&clip[..700]).unwrap().is_empty());
    assert!(listener.push(&[0.0, f32::INFINITY]).is_err());
    assert!(listener.push(&clip[700..]).unwrap().is_empty());
    assert_eq!(
        listener.finish().unwrap().unwrap().answer,
        model.predict(&clip, RATE).unwrap()
    );
    for window in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(model.listen(RATE, window).is_err(), "{window}");
    }
}

#[test]
fn windows_may_overlap_or_leave_gaps() {
    let (model, _) = Recordings::of_tones(&[400, 900], 3, 0).train(&Model::params());
    let stream = tone_at(RATE, 400.0, 1.0, 1);
    for (hop, count) in [(500, 13), (1999, 4), (3000, 3)] {
        let signal = pipeline::Signal::new(RATE, 1);
        let mut listener = model.listen_to(&signal, 0.25, hop as f64 / RATE).unwrap();
        let timeline: Vec<_> = stream
            .chunks(777)
            .flat_map(|block| listener.push(block).unwrap())
            .collect();
        assert_eq!(timeline.len(), count);
        for (index, timed) in timeline.iter().enumerate() {
            assert_eq!(timed.start, (index * hop) as f64 / RATE);
            assert_eq!(
                timed.answer,
                model.predict(&stream[index * hop..][..2000], RATE).unwrap()
            );
        }
    }
}
