//! `train --regress`, and the commands on its model.

use crate::workspace::{Workspace, number, tone};

#[test]
fn a_number_is_learned_answered_and_drawn() {
    let here = Workspace::new();
    let mut manifest = String::from("path,label,group\n");
    for seed in 0..40 {
        let hertz = 500 + 10 * seed;
        here.wav(&format!("{seed}.wav"), &tone(hertz, 0.25, seed));
        manifest += &format!(
            "{seed}.wav,{},rig {}\n",
            f64::from(hertz) / 1000.0,
            seed % 4
        );
    }
    here.write("pitch.csv", manifest);
    let (code, _, stderr) = here.run("train pitch.csv --name pitch");
    assert!(
        code == 1 && stderr.contains("train with --regress"),
        "{stderr}"
    );

    let scores = &here.json("train pitch.csv --name pitch --regress --report pitch.html")["cv"];
    assert_eq!(scores["split_by"], "group");
    assert!(
        number(&scores["mean_absolute_error"]) < number(&scores["constant_error"]) / 4.0,
        "{scores}"
    );
    assert!(
        number(&scores["r2"]) > 0.9 && number(&scores["rmse"]) < 0.03,
        "{scores}"
    );
    assert!(here.read("pitch.html").contains("Predicted against actual"));

    let answer = here.json("predict pitch 20.wav");
    assert!(
        (number(&answer["low"])..number(&answer["high"])).contains(&0.7),
        "{answer}"
    );
    assert!(
        here.ok("predict pitch 20.wav --csv")
            .starts_with("path,value,low,high\n20.wav,0.")
    );
    assert!(here.ok("models list").contains("regressor"));
    here.fails("events pitch 20.wav 21.wav", "no events");
}
