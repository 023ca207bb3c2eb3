use proptest::prelude::*;
use vibration::{EnvelopeSpectrum, FaultOrders, Geometry, diagnose};

use crate::rig::Rig;

fn orders() -> FaultOrders {
    Geometry::new(9, 7.94, 39.04).unwrap().orders()
}

fn likeliest(samples: &[f32], rig: &Rig, orders: &FaultOrders) -> Option<String> {
    let diagnosis = diagnose(samples, rig.rate, rig.rpm, orders).unwrap();
    diagnosis.likeliest().map(|fault| fault.name.clone())
}

fn rigs() -> impl Strategy<Value = Rig> {
    let settings = (
        8e3..30e3,
        900.0..3000.0,
        8.0..40.0,
        0.12..0.42,
        any::<u64>(),
    );
    settings.prop_map(|(rate, rpm, turns, resonance, seed)| Rig {
        rate,
        rpm,
        turns,
        resonance,
        seed,
    })
}

proptest! {
    #![proptest_config(crate::seeded(16))]

    #[test]
    fn a_fault_is_named_on_any_rig_at_a_speed_that_is_slightly_wrong(
        rig in rigs(),
        error in 0.975..1.025,
        name in prop::sample::select(vec!["inner", "outer", "ball"]),
    ) {
        let samples = rig.faulty(orders().get(name).unwrap(), name == "inner");
        let stated = Rig { rpm: rig.rpm * error, ..rig };
        prop_assert_eq!(likeliest(&samples, &stated, &orders()), Some(name.into()));
    }

    #[test]
    fn a_healthy_rig_has_no_fault(rig in rigs()) {
        prop_assert_eq!(likeliest(&rig.healthy(), &rig, &orders()), None);
    }

    #[test]
    fn a_knock_once_a_turn_is_no_bearing_fault(rig in rigs()) {
        let orders = "inner=4.755,outer=3.245".parse().unwrap();
        prop_assert_eq!(likeliest(&rig.faulty(1.0, false), &rig, &orders), None);
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn any_input_gives_finite_figures_or_an_error(
        samples in prop::collection::vec(prop_oneof![Just(0.0), -1.0..1.0_f32, Just(3e38)], 0..600),
        rate in -2.0..6.0_f64,
        rpm in -2.0..8.0_f64,
        order in -3.0..3.0_f64,
    ) {
        let orders = FaultOrders::new([("a", 10_f64.powf(order))]).unwrap();
        if let Ok(diagnosis) = diagnose(&samples, 10_f64.powf(rate), 10_f64.powf(rpm), &orders) {
            let fault = diagnosis.strongest();
            prop_assert!((fault.strength + fault.depth + fault.hertz).is_finite());
        }
    }
}

#[test]
fn the_evidence_has_the_rate_and_the_band_of_the_impacts() {
    let rig = Rig::default();
    let diagnosis = diagnose(&rig.faulty(3.55, false), rig.rate, rig.rpm, &orders()).unwrap();
    let fault = diagnosis.likeliest().unwrap();
    assert!((fault.hertz - 3.55 * 25.0).abs() < 0.2, "{}", fault.hertz);
    assert!(fault.spectrum.band().contains(&(rig.resonance * rig.rate)));
}

#[test]
fn the_most_impulsive_band_holds_the_ringing_and_not_the_louder_tones() {
    let rig = Rig::default();
    let samples = rig.faulty(3.585, false);
    let spectrum = EnvelopeSpectrum::in_most_impulsive_band(&samples, rig.rate).unwrap();
    let band = spectrum.band();
    assert!(band.contains(&3600.0) && band.start > 2500.0, "{band:?}");
    assert!(spectrum.depths()[(3.585 * 25.0 / spectrum.step()).round() as usize] > 0.4);
}

#[test]
fn neither_the_unit_nor_the_length_changes_a_strength() {
    let strength = |turns, gain: f32| {
        let rig = Rig {
            turns,
            ..Rig::default()
        };
        let samples = Vec::from_iter(rig.faulty(3.585, false).iter().map(|x| (x + 9.0) * gain));
        let diagnosis = diagnose(&samples, rig.rate, rig.rpm, &orders()).unwrap();
        diagnosis.strongest().strength
    };
    let usual = strength(32.0, 1.0);
    assert!((strength(32.0, 1e-25) - usual).abs() < 0.01);
    assert!((strength(32.0, 1e30) - usual).abs() < 0.01);
    assert!((strength(200.0, 1.0) - usual).abs() < 2.0);
}

#[test]
fn a_pure_tone_and_a_single_knock_are_no_faults() {
    let rig = Rig::default();
    for cycle in [0.05, 0.026_18, 0.7] {
        let tone = Vec::from_iter((0..12_000).map(|i| (f64::from(i) * cycle).sin() as f32));
        assert_eq!(likeliest(&tone, &rig, &orders()), None, "{cycle}");
    }
    let mut knocked = rig.healthy();
    knocked[3000] = 500.0;
    assert_eq!(likeliest(&knocked, &rig, &orders()), None);
}

#[test]
fn what_cannot_be_diagnosed_is_named() {
    let samples = Rig::default().healthy();
    let refusal = |samples: &[f32], rate, rpm| {
        let error = diagnose(samples, rate, rpm, &orders()).unwrap_err();
        error.to_string()
    };
    assert!(refusal(&samples[..900], 12e3, 1500.0).contains("0.080 s or more"));
    assert!(refusal(&samples, 200.0, 1500.0).contains("677 Hz or more"));
    assert!(refusal(&samples, 12e3, 0.0).contains("rpm"));
    assert!(refusal(&[0.5; 9000], 12e3, 1500.0).contains("constant"));
    assert!(refusal(&[0.0, f32::NAN], 12e3, 1500.0).contains("NaN"));
}
