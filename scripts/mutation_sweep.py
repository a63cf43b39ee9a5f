"""Run many seeded mutations of some files, and list those that end in neither a design nor a refusal, or take long.

Usage: python -m scripts.mutation_sweep read|results|all FIRST LAST FILE...

A FILE is house.toml, estate.toml or a path under samples/, such as elements/beam.toml or la-cruzada/la-cruzada.ifc.
"""

import _thread
import faulthandler
import os
import sys
import tempfile
import threading
import time
import traceback
from collections import Counter
from contextlib import contextmanager
from difflib import unified_diff
from pathlib import Path

from tests.mutations import mutated, original, outcome

CPU_SECONDS = float(os.environ.get("SWEEP_SECONDS", 30))


@contextmanager
def time_limit():
    """Interrupts a run that has had its share of the processor, so that its traceback names the slow place."""
    end, finished = time.process_time() + CPU_SECONDS, threading.Event()

    def watch():
        while not finished.wait(0.2):
            if time.process_time() > end:
                return _thread.interrupt_main()
        return None

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    except KeyboardInterrupt as interrupt:
        if time.process_time() < end:
            raise
        raise TimeoutError from interrupt
    finally:
        finished.set()


def tried(name, text, depth):
    with tempfile.TemporaryDirectory() as folder:
        try:
            with time_limit():
                return outcome(name, text, Path(folder), depth)
        except Exception as fault:
            frames = traceback.extract_tb((fault.__cause__ or fault).__traceback__)
            ours = [frame for frame in frames if "site-packages" not in frame.filename]
            print(repr(fault), *(f"  {frame.filename}:{frame.lineno} {frame.name}" for frame in ours[-6:]), sep="\n")
            return "fault"


def main(depth, first, last, *names):
    faulthandler.enable()
    faults = 0
    for name in names:
        text, outcomes, start = original(name), Counter(), time.process_time()
        for seed in range(int(first), int(last) + 1):
            changed = mutated(name, seed)
            outcomes[result := tried(name, changed, depth)] += 1
            if result == "fault":
                slips = list(unified_diff(text.splitlines(), changed.splitlines(), n=0, lineterm=""))[2:]
                print(f"in {name}, seed {seed}", *slips, "", sep="\n", flush=True)
        print(f"{name}: {dict(outcomes)} in {time.process_time() - start:.0f} s", flush=True)
        faults += outcomes["fault"]
    return faults > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
