//! The commands of the manual are run, so that it cannot go stale.

use std::{fs, path::Path, process::Command};

use crate::workspace::{BINARY, Workspace};

fn page(name: &str) -> String {
    fs::read_to_string(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../..")
            .join(name),
    )
    .unwrap()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// Runs a page's shell blocks in order, in one folder. `cargo` and `just` do nothing here, and the
/// programs that record sound give three seconds of silence.
#[cfg(unix)]
fn run_shell_blocks(name: &str, before: &str) -> String {
    let here = Workspace::new();
    let stand_ins = r#"
        earmark() { "$EARMARK" "$@"; }
        cargo() { :; }
        just() { :; }
        arecord() { head -c 288000 /dev/zero; }
        ffmpeg() { head -c 576000 /dev/zero; }
    "#;
    let script = format!(
        "{stand_ins}\n{before}\n{}",
        blocks(&page(name), "sh").concat()
    );
    let mut shell = Command::new("bash");
    shell
        .args(["-e", "-o", "pipefail", "-c", &script])
        .current_dir(here.path(""));
    let output = shell
        .env("EARMARK", BINARY)
        .env_remove("EARMARK_STORE")
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{name}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn the_guide_runs_from_top_to_bottom() {
    // The demo's bearings stand in for the reader's sounds and song, and tables of noise for the fan.
    let recordings = r#"
        earmark demo > demo.txt
        ln -s earmark-demo/train sounds; ln -s earmark-demo/test next-week
        cp sounds/ball/045.wav new.wav; cp earmark-demo/shift.wav dawn.wav
        table() { awk "BEGIN { srand($1); print \"x,y,z\"
            for (i = 0; i < 200; i++) print $2 + rand() \",\" rand() \",\" 9 + rand() }"; }
        mkdir healthy remounted song
        for n in $(seq 20); do table $n 0 > healthy/$n.csv; table 1$n 1 > remounted/$n.csv; done
        table 99 5 > today.csv
        for n in 45 46 47 48; do
            cp sounds/ball/0$n.wav song/$n.wav; printf '0\t0.4\tcall\n' > song/$n.txt
        done
    "#;
    assert!(run_shell_blocks("docs/guide.md", recordings).contains("today.csv\tanomalous"));
    assert!(run_shell_blocks("crates/earmark-cli/README.md", "").contains("\tball\t"));
}

#[cfg(unix)]
#[test]
fn the_readme_shows_what_the_demo_prints_and_its_commands_run() {
    let printed = run_shell_blocks(
        "README.md",
        "earmark demo; ln -s earmark-demo/train recordings; cp recordings/ball/045.wav new.wav",
    );
    // The last digit of a figure can differ between processors.
    let words = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    assert!(
        words(&printed).starts_with(&words(blocks(&page("README.md"), "text")[0])),
        "{printed}"
    );
}

#[test]
fn every_command_has_an_example_and_every_option_is_in_the_reference() {
    let (here, reference) = (Workspace::new(), page("docs/cli.md"));
    let mut commands = vec![String::new()];
    while let Some(command) = commands.pop() {
        let help = here.ok(&format!("{command} --help"));
        assert!(help.contains("Example"), "{command}");
        assert!(reference.contains(command.trim()), "{command}");
        let words = help.split(|c: char| !(c.is_alphanumeric() || c == '-'));
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(reference.contains(option), "{command} {option}");
        }
        let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
        let names = listed
            .map_while(|line| line.split_whitespace().next())
            .filter(|&name| name != "help");
        commands.extend(names.map(|name| format!("{command} {name}")));
    }
    assert!(here.ok("completions bash").contains("--false-alarm-rate"));
}
