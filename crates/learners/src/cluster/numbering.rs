/// Renumbers clusters from 0 in order of first appearance, which leaves no gaps.
/// Returns the old number of each new one.
pub(super) fn renumber(labels: &mut [usize]) -> Vec<usize> {
    let mut new_numbers = vec![None; labels.iter().max().map_or(0, |last| last + 1)];
    let mut old_numbers = Vec::new();
    for label in labels {
        *label = *new_numbers[*label].get_or_insert_with(|| {
            old_numbers.push(*label);
            old_numbers.len() - 1
        });
    }
    old_numbers
}
