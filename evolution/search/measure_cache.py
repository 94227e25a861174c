"""Remembering measures by form, so that a form is measured once however many genomes grow it."""

import threading
from itertools import islice

import numpy as np

from evolution.analysis.fingerprints import fingerprints
from evolution.arrays import FloatArray
from evolution.geometry.form import Forms
from evolution.problems.base import MeasureBatch
from evolution.problems.user_code import RowError

MOST_FORMS = 100_000  # About 25 MB.

_PENDING = b""  # In place of the measures that some thread is working out.


def _row_bytes(measures: FloatArray) -> list[bytes]:
    rows = np.ascontiguousarray(measures, np.float64)
    as_bytes: list[bytes] = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
    return as_bytes


class MeasureCache:
    """The measures of the forms that a run has measured most recently. Threads may share one.

    It holds for one problem with one set of settings. Forgetting a form never changes a result.
    """

    def __init__(self, most_forms: int = MOST_FORMS) -> None:
        self.measured = 0  # How many forms have had to be measured.
        self._most_forms = most_forms
        self._known: dict[bytes, bytes] = {}  # By fingerprint, the oldest first.
        self._changed = threading.Condition()

    def __len__(self) -> int:
        return len(self._known)

    def measure(self, measure_batch: MeasureBatch, forms: Forms) -> FloatArray:
        """Return the forms' measures, and call `measure_batch` for only those that are new."""
        keys = fingerprints(forms)
        while True:
            with self._changed:
                found = list(map(self._known.get, keys))
                lacking = [row for row, known in enumerate(found) if not known]
                claimed = self._claim(keys, lacking)
            self._measure_claimed(measure_batch, forms, claimed)
            with self._changed:
                for row in lacking:
                    while (known := self._known.get(keys[row])) == _PENDING:
                        self._changed.wait()
                    found[row] = known
            if all(found):  # Or else another thread failed on one, and has given it up.
                joined = bytearray().join(filter(None, found))
                return np.frombuffer(joined).reshape(len(forms), -1)

    def remember(self, forms: Forms, measures: FloatArray) -> None:
        """Take measures that are known already, of shape (forms, measures)."""
        with self._changed:
            self._known.update(zip(fingerprints(forms), _row_bytes(measures), strict=True))

    def trim(self) -> None:
        """Forget the oldest forms if there are too many. Call it between generations."""
        with self._changed:
            if len(self._known) > self._most_forms:
                forgotten = len(self._known) - self._most_forms * 3 // 4
                self._known = dict(islice(self._known.items(), forgotten, None))

    def _claim(self, keys: list[bytes], rows: list[int]) -> dict[bytes, int]:
        """Mark the unknown forms of some rows as pending, and return the first row that has each.

        The caller holds the lock.
        """
        claimed = {}
        for row in rows:
            key = keys[row]
            if key not in self._known:
                self._known[key] = _PENDING
                claimed[key] = row
        return claimed

    def _measure_claimed(
        self, measure_batch: MeasureBatch, forms: Forms, claimed: dict[bytes, int]
    ) -> None:
        if not claimed:
            return
        rows = list(claimed.values())
        results: list[bytes] = []
        try:
            new_forms = forms if len(rows) == len(forms) else forms.take(np.array(rows, np.int64))
            results = _row_bytes(measure_batch(new_forms))
        except RowError as error:
            error.row = rows[error.row]
            raise
        finally:
            with self._changed:
                if results:
                    self._known.update(zip(claimed, results, strict=True))
                    self.measured += len(rows)
                else:
                    for key in claimed:
                        del self._known[key]
                self._changed.notify_all()
