"""How well a model did on labelled recordings."""

import html
import json
import pathlib
from functools import cached_property
from typing import Any, NamedTuple

from . import _native
from ._answers import Answer, Table, parse
from ._clips import Path
from ._data import Recordings


class Place(NamedTuple):
    """Where a model is stored."""

    store: str
    name: str
    latest: str
    """The latest version when it was loaded or saved."""


class Evaluation:
    """A model's answers for labelled recordings, and how good they are.

    A notebook shows it as the command's report.
    """

    def __init__(
        self, native: _native.Evaluation, recordings: Recordings, place: Place | None
    ) -> None:
        self._native, self._place = native, place
        self._are_arrays = recordings.are_arrays

    @property
    def metrics(self) -> dict[str, float]:
        """The figures under their names in a model's history, such as `accuracy` or `auc`."""
        return dict(self._native.metrics())

    @property
    def summary(self) -> dict[str, Any]:
        """What the command prints with `--json`, with the confusion matrix and the folds."""
        return dict(json.loads(self._native.summary()))

    @cached_property
    def answers(self) -> Table:
        """A row for each example, with its `actual` label and whether the answer is `right`.

        The rows of arrays have `recording`, their place in the list, and no `path`.
        """
        paths, rows = self._native.answers()
        places: list[dict[str, Any]] = [{"path": path} for path in paths]
        if self._are_arrays:
            places = [{"recording": int(path.split()[-1])} for path in paths]
        return Table(Answer(place, **row) for place, row in zip(places, parse(rows)))

    def to_html(self, path: Path | None = None) -> str:
        """The report, as one page with nothing to fetch. It is also written to `path`, if given."""
        store, name = self._place[:2] if self._place else (None, "unsaved model")
        page = self._native.html(name, store)
        if path is not None:
            pathlib.Path(path).write_text(page, encoding="utf-8")
        return page

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles away from the notebook's.
        style = "width: 100%; height: 45em; border: 0"
        return f'<iframe sandbox title="earmark report" style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'

    def __repr__(self) -> str:
        figures = ", ".join(
            f"{name} {value:.3f}" for name, value in self.metrics.items()
        )
        return f"<Evaluation: {figures}>"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(
            "an evaluation does not pickle; its metrics, summary and answers do"
        )
