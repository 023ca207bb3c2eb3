//! The largest one-to-one matching, by rounds of augmenting paths that share no column.

/// The most rows that can each have a column of their own. `choices` lists each row's columns.
pub(super) fn most_pairs(choices: &[Vec<usize>], columns: usize) -> usize {
    let mut owners = vec![None; columns];
    let mut unpaired = Vec::from_iter(0..choices.len());
    loop {
        let (mut visited, before) = (vec![false; columns], unpaired.len());
        unpaired.retain(|&row| !augment(row, choices, &mut owners, &mut visited));
        if unpaired.len() == before {
            return choices.len() - before;
        }
    }
}

/// Finds `row` a column, moving other rows on to make room. A chain of moves can be as long as the
/// recording, so this keeps its own stack.
fn augment(
    row: usize,
    choices: &[Vec<usize>],
    owners: &mut [Option<usize>],
    visited: &mut [bool],
) -> bool {
    // Each step is a row and the number of its choices that have been tried.
    let mut path = vec![(row, 0)];
    while let Some((row, tried)) = path.pop() {
        let own = &choices[row];
        let is_free = |&&column: &&usize| owners[column].is_none();
        if let Some(&free) = (tried == 0).then(|| own.iter().find(is_free)).flatten() {
            owners[free] = Some(row);
            for (row, tried) in path {
                owners[choices[row][tried - 1]] = Some(row);
            }
            return true;
        }
        if let Some(at) = (tried..own.len()).find(|&at| !visited[own[at]]) {
            visited[own[at]] = true;
            path.push((row, at + 1));
            path.extend(owners[own[at]].map(|owner| (owner, 0)));
        }
    }
    false
}
