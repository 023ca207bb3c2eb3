//! From one answer after another to an alarm that starts, changes its level and ends.

use clip_features::Result;
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::classifier::{BACKGROUND, Classification};
use crate::detector::{Detection, Level};

/// At a false-alarm rate of 0.05, chance gives three in a row once in 8,000 answers.
const IN_A_ROW: u32 = 3;

/// When an [`Alarm`] changes. The default takes the model's own limits.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct AlarmOptions {
    notice: Option<f64>,
    danger: f64,
    in_a_row: Option<u32>,
    calm_class: Option<String>,
}

impl AlarmOptions {
    /// The model's own limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// The score above which a detector gives notice, in place of its threshold. For a classifier it
    /// is the least probability.
    pub fn notice(mut self, score: impl Into<Option<f64>>) -> Self {
        self.notice = score.into();
        self
    }

    /// How many decibels above the learned limit danger starts. The default is 0, and it may be less.
    pub fn danger(mut self, decibels: f64) -> Self {
        self.danger = decibels;
        self
    }

    /// How many answers in a row change an alarm. The default is 3.
    pub fn in_a_row(mut self, count: impl Into<Option<u32>>) -> Self {
        self.in_a_row = count.into();
        self
    }

    /// These options, with `count` in a row unless they state their own.
    #[doc(hidden)]
    pub fn or_in_a_row(mut self, count: u32) -> Self {
        self.in_a_row.get_or_insert(count);
        self
    }

    /// A class that raises no alarm, beside `normal` and the background.
    pub fn calm_class(mut self, class: impl Into<Option<String>>) -> Self {
        self.calm_class = class.into();
        self
    }

    /// Checks the options.
    ///
    /// # Errors
    /// If a limit is not finite, or the count is 0.
    pub fn check(&self) -> Result<()> {
        core_types::check::finite_values(
            "the list of limits",
            &[self.notice.unwrap_or(0.0), self.danger],
        )?;
        match self.in_a_row {
            Some(0) => Err(core_types::Error::invalid("the count in a row", 0, "1 or more").into()),
            _ => Ok(()),
        }
    }

    /// The level of one answer, whether or not it lasts.
    pub fn level_of(&self, answer: &Answer) -> Level {
        match answer {
            Answer::Detection(detection) => self.level_of_detection(detection),
            Answer::Classification(class) if self.is_of_interest(class) => Level::Notice,
            _ => Level::Normal,
        }
    }

    fn level_of_detection(&self, detection: &Detection) -> Level {
        match detection.condition {
            Some(condition) => condition,
            None if detection.rise.is_some_and(|rise| rise > self.danger) => Level::Danger,
            None if self
                .notice
                .map_or(detection.anomalous, |limit| detection.score > limit) =>
            {
                Level::Notice
            }
            None => Level::Normal,
        }
    }

    fn is_of_interest(&self, class: &Classification) -> bool {
        let is_calm = class.label == BACKGROUND
            || self.calm_class.as_ref() == Some(&class.label)
            || class.label.eq_ignore_ascii_case("normal");
        !(is_calm || class.unknown) && self.notice.is_none_or(|least| class.probability >= least)
    }
}

/// What happened to an alarm. It displays as in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Transition {
    /// It began.
    Start,
    /// It went to another level.
    Level,
    /// It is over.
    End,
}

impl std::fmt::Display for Transition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Start => "start",
            Self::Level => "level",
            Self::End => "end",
        })
    }
}

/// One change of an [`Alarm`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AlarmChange {
    /// What happened.
    pub transition: Transition,
    /// The new level, or at the end the level that is over.
    pub level: Level,
    /// The answer that caused it, or at the end the last one that kept the alarm up.
    pub answer: Answer,
}

impl AlarmChange {
    /// A change, for alarms that follow from something else than an [`Alarm`], such as events.
    pub fn new(transition: Transition, level: Level, answer: Answer) -> Self {
        Self {
            transition,
            level,
            answer,
        }
    }
}

/// The lasting state of one machine or microphone. It holds no model, so it can be stored over a
/// restart and go on with a new version.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Alarm {
    open: Option<(Level, Answer)>,
    /// The level and the class of the latest answers, newest last.
    recent: Vec<(Level, Option<String>)>,
}

impl Alarm {
    /// The level that has lasted.
    pub fn level(&self) -> Level {
        self.open.as_ref().map_or(Level::Normal, |open| open.0)
    }

    /// Takes the next answer, whose window should not overlap the last one's if it is a detector's.
    ///
    /// A stopped machine and a bad sensor are told at once, and all else when it has lasted.
    pub fn push(&mut self, answer: &Answer, options: &AlarmOptions) -> Vec<AlarmChange> {
        let count = options.in_a_row.unwrap_or(IN_A_ROW).max(1) as usize;
        let level = options.level_of(answer);
        let class = class_of(answer).filter(|_| level != Level::Normal);
        self.recent.push((level, class.map(String::from)));
        self.recent.drain(..self.recent.len().saturating_sub(count));
        let all = |test: &dyn Fn(Level, Option<&str>) -> bool| {
            self.recent.len() == count
                && self
                    .recent
                    .iter()
                    .all(|(level, class)| test(*level, class.as_deref()))
        };
        let (old, old_class) = (
            self.level(),
            self.open.as_ref().and_then(|open| class_of(&open.1)),
        );
        let new = match level {
            Level::Stopped | Level::DeadSensor | Level::ClippedSensor => Some(level),
            _ if all(&|other, other_class| (other, other_class) == (level, class)) => Some(level),
            _ if old == Level::Notice && old_class.is_none() => None,
            // It hovers between two levels, and so has the lower one.
            _ if old != Level::Danger
                && class.is_none()
                && all(&|other, _| matches!(other, Level::Notice | Level::Danger)) =>
            {
                Some(Level::Notice)
            }
            _ if old != Level::Normal
                && all(&|other, other_class| (other, other_class) != (old, old_class)) =>
            {
                Some(if class.is_none() && level != Level::Normal {
                    Level::Notice
                } else {
                    Level::Normal
                })
            }
            _ => None,
        };
        let is_as_open = old != Level::Normal && (level, class) == (old, old_class);
        let changes_class = old_class != class && old_class.or(class).is_some();
        let mut changes = Vec::new();
        match new.filter(|&new| new != old || (changes_class && new != Level::Normal)) {
            None if is_as_open => self.open = Some((old, answer.clone())),
            None => {}
            Some(new) => {
                if new == Level::Normal || changes_class {
                    changes.extend(self.end());
                }
                if new != Level::Normal {
                    let transition = if self.open.is_some() {
                        Transition::Level
                    } else {
                        Transition::Start
                    };
                    self.open = Some((new, answer.clone()));
                    changes.push(AlarmChange::new(transition, new, answer.clone()));
                }
            }
        }
        changes
    }

    /// Ends the alarm that is open, if one is.
    pub fn end(&mut self) -> Option<AlarmChange> {
        let (level, answer) = self.open.take()?;
        Some(AlarmChange::new(Transition::End, level, answer))
    }
}

fn class_of(answer: &Answer) -> Option<&str> {
    answer.classification().map(|class| class.label.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A dot is calm, `n`, `d` and `s` are levels, and a capital is a class.
    fn changes(answers: &str) -> String {
        let (mut alarm, mut told) = (Alarm::default(), Vec::new());
        for (index, letter) in answers.chars().enumerate() {
            let mut detection = Detection::new(if letter == '.' { 1.0 } else { 2.0 }, 1.5);
            detection.rise = Some(if letter == 'd' { 1.0 } else { -1.0 });
            detection.condition = (letter == 's').then_some(Level::Stopped);
            let answer = match letter.is_uppercase() {
                true => Answer::Classification(
                    Classification::new(&[letter.into()], vec![1.0], letter == 'U').unwrap(),
                ),
                false => Answer::Detection(detection),
            };
            let changes = alarm.push(&answer, &AlarmOptions::new());
            told.extend(changes.iter().map(|c| {
                format!(
                    "{index} {} {}",
                    c.transition,
                    class_of(&c.answer).map_or(c.level.to_string(), String::from)
                )
            }));
        }
        told.join(", ")
    }

    #[test]
    fn only_what_lasts_changes_an_alarm() {
        assert_eq!(changes(".nn.dd.n.d"), "");
        assert_eq!(
            changes("ndn.nddd.dnnn..."),
            "2 start notice, 7 level danger, 12 level notice, 15 end notice"
        );
        assert_eq!(
            changes("dddsss..."),
            "2 start danger, 3 level stopped, 8 end stopped"
        );
        assert_eq!(changes("dsdsdsd"), "1 start stopped");
        assert_eq!(
            changes("AAUAAABBBUAU"),
            "5 start A, 8 end A, 8 start B, 11 end B"
        );
    }
}
