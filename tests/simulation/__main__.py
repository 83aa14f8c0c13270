"""The long run: `make faults FAULTS="1000 1"` plays at least 1,000 faults, from seed 1."""

import sys
import tempfile
from collections import Counter
from contextlib import nullcontext
from itertools import count
from pathlib import Path

from tests.simulation.evenings import Evenings, check_against, clean_books, span
from tests.support import postgres_database

wanted, first_seed = (int(word) for word in [*sys.argv[1:], *["1000", "1"][len(sys.argv) - 1 :]])
dates, played = span(48), Counter()
with tempfile.TemporaryDirectory() as folder:
    clean = clean_books(Path(folder) / "clean", dates)
    for seed in count(first_seed):
        with nullcontext("") if seed % 2 else postgres_database() as database:
            evenings = Evenings(Path(folder) / str(seed), dates, seed, database).play(troubles_a_day=5)
            check_against(clean, evenings.house)
        played += evenings.played
        print(f"seed {seed} on {'PostgreSQL' if database else 'SQLite'}: {evenings.played.total()} faults", flush=True)
        if played.total() >= wanted:
            break
print(f"{played.total()} faults over {dates[0]} to {dates[-1]}, and the books of a clean run each time: {dict(played)}")
