"""Map addition beside slang's ArithmeDict, pandas and a loop over Rust's HashMap."""

import operator
from functools import partial

import pandas as pd
from harness import median_seconds, print_table, run_criterion
from slang.util import ArithmeDict


def main() -> None:
    ours = run_criterion("arithmedict")
    small = (ArithmeDict(a=1, b=2), ArithmeDict(b=3, c=4))
    left = {key: key for key in range(10_000)}
    right = {key: key for key in range(5_000, 15_000)}
    order = (5_000 + at * 3_571 % 10_000 for at in range(10_000))
    scattered = {key: key for key in order}

    rows = []
    slang = median_seconds(partial(operator.add, *small), repeats=9, calls=100_000)
    for task, case in (("2 keys", "small"), ("2 `String` keys", "small_string")):
        rows.append((task, ours[f"{case}/add"], "slang", slang))
        rows.append((task, ours[f"{case}/add"], "HashMap", ours[f"{case}/std"]))

    for task, case, other in (
        ("10,000 keys", "large", right),
        ("10,000 keys, scattered", "large_scattered", scattered),
    ):
        with_slang = partial(operator.add, ArithmeDict(left), ArithmeDict(other))
        with_pandas = partial(pd.Series(left).add, pd.Series(other), fill_value=0)
        slang = median_seconds(with_slang, repeats=9, calls=50)
        pandas = median_seconds(with_pandas, repeats=9, calls=100)
        add, add_then_get = ours[f"{case}/add"], ours[f"{case}/add_then_get"]
        rows.append((task, add, "slang", slang))
        rows.append((task, add, "pandas", pandas))
        rows.append((task, add, "HashMap", ours[f"{case}/std"]))
        rows.append((f"{task}, then a look-up", add_then_get, "slang", slang))
    print_table(rows)


if __name__ == "__main__":
    main()
