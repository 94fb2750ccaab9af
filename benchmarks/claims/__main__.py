"""`make calibrate`: how often each interval and verdict is true on simulated panels."""

import argparse
from concurrent.futures import ProcessPoolExecutor

from benchmarks.claims.trials import CLAIMS


def main() -> None:
    parser = argparse.ArgumentParser(prog="make calibrate", description=__doc__)
    parser.add_argument("--trials", type=int, default=200, help="panels for each rate (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", metavar="WORDS", help="the claims with this in their name")
    arguments = parser.parse_args()
    print("Each line: experts or raters, and what else is varied; the rate ± one standard error.")
    with ProcessPoolExecutor() as pool:
        for claim in (claim for claim in CLAIMS if arguments.only.lower() in claim.name.lower()):
            least, most = claim.target or (0, 1)
            print(f"\n{claim.name}" + f" (target {least:.0%} to {most:.0%})" * bool(claim.target))
            jobs = [pool.submit(claim.rate, own, arguments.trials, arguments.seed) for own in claim.settings]
            for setting, job in zip(claim.settings, jobs, strict=True):
                rate, error = job.result()
                remark = "" if least <= rate <= most else "  misses the target"
                print(f"  {setting!s:18}{rate:7.1%} ± {error:.1%}{remark}", flush=True)


if __name__ == "__main__":
    main()
