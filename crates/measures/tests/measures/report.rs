use measures::{ConfusionMatrix, Result, Section};
use unicode_width::UnicodeWidthStr;

fn fifty_classes() -> Result<ConfusionMatrix<String>> {
    let name = |class: usize| match class % 3 {
        0 => format!("ポンプの軸受けの異常な振動と騒音が続いている {class}"),
        1 => format!("compressor/north-hall/valve-leak/cafe\u{301}/unit-{class}"),
        _ => format!("fan {class}"),
    };
    let actual = Vec::from_iter((0..1000).map(|at| name(at % 50)));
    let predicted = Vec::from_iter((0..1000).map(|at| name((at + usize::from(at % 7 == 0)) % 50)));
    ConfusionMatrix::new(&predicted, &actual)
}

#[test]
fn two_classes_read_as_the_front_page_shows() -> Result<()> {
    let actual = ["dog", "dog", "rain", "rain", "rain"];
    let text = ConfusionMatrix::new(&["dog", "dog", "rain", "rain", "dog"], &actual)?.to_string();
    let front_page = include_str!("../../README.md").replace('\r', "");
    assert!(
        front_page.contains(&format!("```text\n{text}\n```")),
        "{text}"
    );
    Ok(())
}

#[test]
fn fifty_classes_list_the_mistakes_in_place_of_the_grid() -> Result<()> {
    let text = fifty_classes()?.to_string();
    println!("{text}");
    let [_, by_class, mistakes] = Vec::from_iter(text.split("\n\n"))[..] else {
        panic!("expected three sections in {text}");
    };
    let mut rows = by_class.lines().skip(1).take(51);
    assert!(rows.all(|row| row.width() == 80), "{by_class}");
    assert!(by_class.contains("unit-49") && by_class.contains("いる 48"));
    assert!(mistakes.starts_with("most frequent mistakes") && mistakes.ends_with(" 113"));
    Ok(())
}

#[test]
fn every_section_stays_within_the_width() -> Result<()> {
    use Section::*;
    let matrix = fifty_classes()?;
    for width in [40, 57, 80, 200] {
        let all = [Summary, PerClass, Counts, Normalised, Confusions];
        let text = matrix.report().sections(all).width(width).to_string();
        assert!(text.lines().all(|line| line.width() <= width), "{text}");
        let grid = matrix.report().sections([Counts]).width(width).to_string();
        assert_eq!(grid.matches(" .").count(), 50 * 48);
    }
    Ok(())
}

#[test]
fn labels_cannot_steer_the_terminal() -> Result<()> {
    let labels = ["\u{1b}[2J", "two\nlines", "\u{202e}abc", ""];
    let text = ConfusionMatrix::new(&labels, &labels)?.to_string();
    assert!(text.contains(r"two\nlines") && !text.contains(['\u{1b}', '\u{202e}']));
    assert_eq!(
        ConfusionMatrix::<u8>::default().to_string(),
        "no predictions"
    );
    Ok(())
}
