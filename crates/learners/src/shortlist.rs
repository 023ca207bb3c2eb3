/// Keeps the `k` least of the distances offered to it in point order, the earliest among equals.
#[derive(Clone)]
pub(crate) struct Shortlist {
    k: usize,
    found: Vec<(usize, f64)>,
    /// At least `k` of the points found are no farther than this.
    bound: Option<f64>,
}

fn nearest_first(a: &(usize, f64), b: &(usize, f64)) -> std::cmp::Ordering {
    a.1.total_cmp(&b.1).then(a.0.cmp(&b.0))
}

impl Shortlist {
    pub fn new(k: usize) -> Self {
        Self {
            k,
            found: Vec::new(),
            bound: None,
        }
    }

    /// Offers the distances of the points from `first` on.
    #[inline(always)]
    pub fn offer(&mut self, first: usize, distances: &[f64]) {
        let any_below = |bound| distances.iter().fold(false, |any, &d| any | (d < bound));
        if self.bound.is_none_or(any_below) {
            self.admit(first, distances);
        }
    }

    fn admit(&mut self, first: usize, distances: &[f64]) {
        let offered = (first..).zip(distances.iter().copied());
        (self.found).extend(offered.filter(|point| self.bound.is_none_or(|b| point.1 < b)));
        // Pruning only when the list has doubled keeps the cost of a point constant.
        if self.found.len() >= 2 * self.k {
            let (_, last, _) = self.found.select_nth_unstable_by(self.k - 1, nearest_first);
            self.bound = Some(last.1);
            self.found.truncate(self.k);
        }
    }

    pub fn into_sorted(mut self) -> Vec<(usize, f64)> {
        self.found.sort_unstable_by(nearest_first);
        self.found.truncate(self.k);
        self.found
    }
}
