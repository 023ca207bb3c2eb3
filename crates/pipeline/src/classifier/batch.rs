//! Fitting the default classifier: its members, and then their blend and its limit for unknown sounds.

use clip_features::Result;
use model_runtime::classifier::{Batch, DecisionRule, Design, Members, Scores, Signs, priors};
use model_runtime::parts::Head;

use super::labelled::Labelled;
use super::{blend, members, novelty};
use crate::params::ModelParams;
use crate::standardising::BLOCK_ROWS;
use crate::validation::Learner;

/// A fit that only calibrates learns about this many examples at most. More would hardly change the
/// size of its scores, which is all that it is for.
const MOST_CALIBRATING_EXAMPLES: usize = 4096;

pub(super) struct BatchLearner<'a> {
    pub data: &'a Labelled<'a>,
    pub design: Design,
    pub rule: DecisionRule,
    pub params: &'a ModelParams,
}

impl Learner for BatchLearner<'_> {
    type Fit = Members;
    type Assessment = (Scores, Signs);
    type Model = Head;

    fn fit(&self, rows: &[usize]) -> Result<Members> {
        let (rows, targets) =
            self.data
                .training_rows(rows, self.design.skipped, &self.data.targets);
        let chain = self.params.projection.as_ref();
        Ok(members::fit(
            &rows,
            &targets,
            &self.design,
            chain,
            self.params.seed,
        )?)
    }

    fn for_calibration(&self, rows: &[usize]) -> Option<Vec<usize>> {
        let stride = rows.len().div_ceil(MOST_CALIBRATING_EXAMPLES);
        let mut seen = vec![0_usize; self.data.classes.len()];
        let is_kept = |row: &usize| {
            let count = &mut seen[self.data.targets[*row]];
            *count += 1;
            (*count - 1).is_multiple_of(stride)
        };
        let kept = Vec::from_iter(rows.iter().copied().filter(is_kept));
        // With one row a class, nothing shows how a class varies.
        let training_rows = kept.len() * (1 + self.data.examples.learned_copies());
        (!seen.contains(&0) && training_rows > seen.len()).then_some(kept)
    }

    fn assess(&self, members: &Members, rows: &[usize]) -> Result<Vec<(Scores, Signs)>> {
        let mut assessed = Vec::with_capacity(rows.len());
        for block in rows.chunks(BLOCK_ROWS) {
            assessed.extend(members.assess(&self.data.examples.select(block))?);
        }
        Ok(assessed)
    }

    fn calibrate(
        &self,
        members: Members,
        learned: &[usize],
        held_out: &[&(usize, (Scores, Signs))],
    ) -> Result<Head> {
        let data = self.data;
        let priors = priors(&blend::counts(
            &data.targets_of(learned),
            data.classes.len(),
        ));
        let (targets, (scores, signs)): (Vec<usize>, (Vec<&Scores>, Vec<Signs>)) = held_out
            .iter()
            .map(|(row, (scores, signs))| (data.targets[*row], (scores, *signs)))
            .unzip();
        let blend = blend::fit(&scores, &targets, &priors, self.rule.balance);
        Ok(Head::Batch(Box::new(Batch {
            classes: data.classes.clone(),
            blend: blend.unwrap_or_else(|| blend::cautious(members.linears.members(), true)),
            novelty: Some(novelty::fit(&signs, self.rule.unknown_rate)),
            members,
            priors,
        })))
    }
}
