//! Running fits side by side, never more of them than there are threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

/// The result of `work` for each number under `count`, in order.
///
/// In a parallel iterator, a thread that waits inside one fit starts another, and holds the memory
/// of both.
pub(crate) fn in_turn<R: Send>(count: usize, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&number| number < count);
    let mut results: Vec<(usize, R)> = (0..rayon::current_num_threads().min(count))
        .into_par_iter()
        .with_max_len(1)
        .flat_map_iter(|_| std::iter::from_fn(take).map(|number| (number, work(number))))
        .collect();
    results.sort_by_key(|(number, _)| *number);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_is_parallel_itself_does_not_pile_up() {
        let (running, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |number: usize| {
            most.fetch_max(running.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
            let sum: usize = (0..10_000).into_par_iter().map(|_| number).sum();
            running.fetch_sub(1, Ordering::SeqCst);
            sum / 10_000
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build();
        let results = pool.unwrap().install(|| in_turn(50, work));
        assert_eq!(results, Vec::from_iter(0..50));
        assert!(most.into_inner() <= 3);
    }
}
