//! The decision trees in a tree ensemble's attributes.

use tract_onnx::{pb::NodeProto, pb_helpers::AttrTVecType, tract_hir::internal::*};

enum Node {
    Branch(Branch),
    /// A weight for each of some outputs.
    Leaf(Vec<(usize, f32)>),
}

struct Branch {
    column: usize,
    test: fn(&f32, &f32) -> bool,
    threshold: f32,
    nan_passes: bool,
    on_pass: usize,
    on_fail: usize,
}

pub(super) struct Forest {
    nodes: Vec<Node>,
    roots: Vec<usize>,
    columns_needed: usize,
}

impl Forest {
    /// Reads trees whose leaves are in the attributes named `{leaves}_…` and add to `outputs` sums.
    pub(super) fn parse(node: &NodeProto, leaves: &str, outputs: usize) -> TractResult<Self> {
        let trees = node.get_attr_vec::<i64>("nodes_treeids")?;
        let count = trees.len();
        let ids = list::<i64>(node, "nodes_nodeids", count)?;
        let places: HashMap<_, _> = (0..count).map(|i| ((trees[i], ids[i]), i)).collect();
        let place = |tree: i64, id: i64| {
            let place = places.get(&(tree, id)).copied();
            place.with_context(|| format!("tree {tree} has no node {id}"))
        };

        let modes = list::<&str>(node, "nodes_modes", count)?;
        let columns = list::<i64>(node, "nodes_featureids", count)?;
        let thresholds = list::<f32>(node, "nodes_values", count)?;
        let on_pass = list::<i64>(node, "nodes_truenodeids", count)?;
        let on_fail = list::<i64>(node, "nodes_falsenodeids", count)?;
        let nan_passes = node.get_attr_opt_vec::<bool>("nodes_missing_value_tracks_true")?;
        let nan_passes = nan_passes.unwrap_or_default();

        let mut forest = Self {
            nodes: Vec::new(),
            roots: Vec::new(),
            columns_needed: 0,
        };
        for i in 0..count {
            if i == 0 || trees[i] != trees[i - 1] {
                forest.roots.push(i);
            }
            if modes[i] == "LEAF" {
                forest.nodes.push(Node::Leaf(Vec::new()));
                continue;
            }
            let column = usize::try_from(columns[i])?;
            forest.columns_needed = forest.columns_needed.max(column.saturating_add(1));
            forest.nodes.push(Node::Branch(Branch {
                column,
                test: comparison(modes[i])?,
                threshold: thresholds[i],
                nan_passes: nan_passes.get(i) == Some(&true),
                on_pass: place(trees[i], on_pass[i])?,
                on_fail: place(trees[i], on_fail[i])?,
            }));
        }
        forest.check_paths_end()?;

        let weights = node.get_attr_vec::<f32>(&format!("{leaves}_weights"))?;
        let trees = list::<i64>(node, &format!("{leaves}_treeids"), weights.len())?;
        let ids = list::<i64>(node, &format!("{leaves}_nodeids"), weights.len())?;
        let targets = list::<usize>(node, &format!("{leaves}_ids"), weights.len())?;
        for (i, (target, weight)) in targets.into_iter().zip(weights).enumerate() {
            ensure!(
                target < outputs,
                "a leaf adds to output {target} of {outputs}"
            );
            if let Node::Leaf(weights) = &mut forest.nodes[place(trees[i], ids[i])?] {
                weights.push((target, weight));
            }
        }
        Ok(forest)
    }

    pub(super) fn tree_count(&self) -> usize {
        self.roots.len()
    }

    /// Adds the weights of the leaf that `row` reaches in each tree to `sums`.
    pub(super) fn add_leaves(&self, row: &[f32], sums: &mut [f64]) -> TractResult<()> {
        let needed = self.columns_needed;
        ensure!(
            row.len() >= needed,
            "the trees need {needed} columns, not {}",
            row.len()
        );
        for &root in &self.roots {
            for &(target, weight) in self.leaf(root, row) {
                sums[target] += f64::from(weight);
            }
        }
        Ok(())
    }

    fn leaf(&self, mut place: usize, row: &[f32]) -> &[(usize, f32)] {
        loop {
            let branch = match &self.nodes[place] {
                Node::Leaf(weights) => return weights,
                Node::Branch(branch) => branch,
            };
            let value = row[branch.column];
            let passes =
                (branch.test)(&value, &branch.threshold) || (value.is_nan() && branch.nan_passes);
            place = if passes {
                branch.on_pass
            } else {
                branch.on_fail
            };
        }
    }

    /// Removes nodes that nothing leads to, for as long as there are any. Only a cycle is left over.
    fn check_paths_end(&self) -> TractResult<()> {
        let children = |place: usize| match &self.nodes[place] {
            Node::Branch(branch) => vec![branch.on_pass, branch.on_fail],
            Node::Leaf(_) => Vec::new(),
        };
        let mut parents = vec![0_usize; self.nodes.len()];
        for child in (0..self.nodes.len()).flat_map(children) {
            parents[child] += 1;
        }
        let mut free: Vec<usize> = (0..parents.len()).filter(|&i| parents[i] == 0).collect();
        while let Some(place) = free.pop() {
            for child in children(place) {
                parents[child] -= 1;
                if parents[child] == 0 {
                    free.push(child);
                }
            }
        }
        ensure!(
            parents.iter().all(|&count| count == 0),
            "a tree has a cycle"
        );
        Ok(())
    }
}

fn list<'a, V: AttrTVecType<'a>>(
    node: &'a NodeProto,
    name: &str,
    count: usize,
) -> TractResult<Vec<V>> {
    let values = node.get_attr_vec(name)?;
    ensure!(
        values.len() == count,
        "{name} has {} values; expected {count}",
        values.len()
    );
    Ok(values)
}

fn comparison(mode: &str) -> TractResult<fn(&f32, &f32) -> bool> {
    Ok(match mode {
        "BRANCH_LEQ" => f32::le,
        "BRANCH_LT" => f32::lt,
        "BRANCH_GTE" => f32::ge,
        "BRANCH_GT" => f32::gt,
        "BRANCH_EQ" => f32::eq,
        "BRANCH_NEQ" => f32::ne,
        _ => bail!("unsupported kind of tree node {mode:?}"),
    })
}
