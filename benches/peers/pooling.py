"""A closure passed to `pool1d`, beside the same loop written inline."""

from harness import print_table, run_criterion


def main() -> None:
    """Prints the comparison."""
    times = run_criterion("pooling")
    print_table(
        (
            f"`pool1d{form}` with a closure, {pool}, 4,096 values",
            times[f"pooling/{pool}/closure{form}"],
            "the loop inline",
            times[f"pooling/{pool}/inline{form}"],
        )
        for pool in ("mean of 4", "maximum of 16")
        for form in ("", "_into")
    )


if __name__ == "__main__":
    main()
