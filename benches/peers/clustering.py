"""The six clusterers beside scikit-learn's, on the same rows with the same settings."""

import warnings
from functools import partial

import numpy as np
from harness import median_seconds, print_table, run_criterion
from noise import uniform
from numpy.typing import NDArray
from sklearn import cluster

CLUSTERS = 10
KMEANS = cluster.KMeans(CLUSTERS, n_init=1, random_state=0)
SPECTRAL = cluster.SpectralClustering(
    CLUSTERS, affinity="nearest_neighbors", random_state=0
)
CASES = [
    ("k-means", 20_000, 1025, KMEANS),
    ("k-means", 100_000, 16, KMEANS),
    ("spectral", 5_000, 16, SPECTRAL),
    ("affinity propagation", 1_500, 16, cluster.AffinityPropagation(random_state=0)),
    ("agglomerative", 5_000, 16, cluster.AgglomerativeClustering(CLUSTERS)),
    ("Birch", 20_000, 16, cluster.Birch(n_clusters=CLUSTERS, threshold=1.3)),
    ("mean shift", 1_000, 16, cluster.MeanShift(bandwidth=2.0)),
]


def blobs(height: int, width: int) -> NDArray[np.float64]:
    """The rows of `benches/clustering.rs`, from SplitMix64."""
    noise = 2.0 * uniform(CLUSTERS + height, width) - 1.0
    rows: NDArray[np.float64] = (
        noise[np.arange(height) % CLUSTERS] + 0.6 * noise[CLUSTERS:]
    )
    return rows


def main() -> None:
    """Prints the comparison."""
    warnings.filterwarnings("ignore", "Graph is not fully connected")
    ours = run_criterion("clustering")
    print_table(
        (
            f"{name}, {height:,} by {width}",
            ours[f"clustering/{name}/{height}x{width}"],
            "scikit-learn",
            median_seconds(partial(peer.fit_predict, blobs(height, width)), repeats=3),
        )
        for name, height, width, peer in CASES
    )


if __name__ == "__main__":
    main()
