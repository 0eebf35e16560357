"""Runs random MiniZinc models against enumeration. Run it again to resume."""

import multiprocessing
import shutil
import signal
import sys
from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from itertools import chain, groupby
from pathlib import Path

from campaign.compiling import MiniZinc
from campaign.generation import case_of
from campaign.results import Results, summary
from campaign.trials import block_of, run_block
from campaign.uses import definitions_for
from campaign.wide_models import WideModel
from campaign.wide_trials import run_wide_block, wide_summary
from support.commands import ROOT


def seed_range(text):
    first, _, end = text.rpartition(":")
    if not (end.isdecimal() and (first or "0").isdecimal()):
        raise ArgumentTypeError(f"expected END or FIRST:END, not {text!r}")
    return range(int(first or 0), int(end))


def parse_arguments(words):
    parser = ArgumentParser("scripts/campaign", description=__doc__)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--seeds", type=seed_range, metavar="[FIRST:]END", help="END is left out")
    what.add_argument("--replay", type=int, metavar="SEED", help="print one model, and run it")
    parser.add_argument("--wide", action="store_true", help="wide and unbounded arithmetic")
    parser.add_argument("--jobs", type=int, default=1, help="how many models at a time")
    parser.add_argument("--minizinc", default="minizinc", help="the executable")
    parser.add_argument("--folder", type=Path, default=ROOT / "build/campaign", help="for results")
    arguments = parser.parse_args(words)
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    if not shutil.which(arguments.minizinc):
        parser.error(f"cannot run {arguments.minizinc}")
    return arguments


def replay(seed, minizinc, folder):
    case = case_of(seed, definitions_for(minizinc))[0]
    print(f"{minizinc.with_includes(case.text())}% {case.settings}", flush=True)
    [record] = run_block([seed], minizinc, folder)
    print(f"% {record}")
    return "fault" in record


def replay_wide(seed, folder):
    model = WideModel(seed)
    print(f"{model.text()}% {model.settings}", flush=True)
    [record] = run_wide_block([seed], folder)
    print(f"% {record}")
    return "fault" in record


def run_seeds(seeds, jobs, minizinc, folder, is_wide):
    path = folder / "results.jsonl"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        results = Results(path, minizinc.version)
    except (OSError, ValueError) as error:
        sys.exit(f"{path}: {error}")
    task, summarise = partial(run_wide_block, folder=folder), wide_summary
    if not is_wide:
        task = partial(run_block, minizinc=minizinc, folder=folder)
        # Before the workers, which then need not ask MiniZinc.
        summarise = partial(summary, definitions=definitions_for(minizinc))
    done = {record["seed"] for record in results.records}
    waiting = [seed for seed in seeds if seed not in done]
    blocks = [list(group) for _, group in groupby(waiting, block_of)]
    context = multiprocessing.get_context("fork")
    with context.Pool(jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            for record in chain.from_iterable(pool.imap_unordered(task, blocks)):
                results.add(record)
                if "fault" in record:
                    print(f"{record['fault']}: see {folder}/seed-{record['seed']}", flush=True)
        except KeyboardInterrupt:
            print("stopped; the same command resumes")
    records = [record for record in results.records if record["seed"] in seeds]
    print(summarise(records))
    return len(records) < len(seeds) or any("fault" in record for record in records)


def main(words=None):
    arguments = parse_arguments(words)
    minizinc = MiniZinc(arguments.minizinc)
    folder, seed = arguments.folder / ("wide" if arguments.wide else ""), arguments.replay
    if seed is not None:
        return int(replay_wide(seed, folder) if arguments.wide else replay(seed, minizinc, folder))
    return int(run_seeds(arguments.seeds, arguments.jobs, minizinc, folder, arguments.wide))


if __name__ == "__main__":
    sys.exit(main())
