"""Write a simulated case's files, and print its truth.

python -m benchmarks.simulation NAME FOLDER [SEED]
"""

import json
import sys
from pathlib import Path

from benchmarks.simulation.assemblies import ASSEMBLIES
from benchmarks.simulation.catalogue import SAMPLES
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.genomes import human
from benchmarks.simulation.reads import Simulator


def main(name: str = "", folder: str = "", seed: str = "1") -> None:
    assemblies = {kind.__name__: kind for kind in ASSEMBLIES}
    if not folder or name not in SAMPLES | assemblies:
        sys.exit(f"{__doc__}\nThe names are {', '.join([*SAMPLES, *assemblies])}.")
    if name in SAMPLES:
        truth = dict(vars(SAMPLES[name](int(seed))))
        files = truth.pop("files")
    else:
        known = assemblies[name](Simulator(int(seed)), human(1_000_000, 4_000_000))
        files, truth = {"reads.fq": known.reads, known.name: known.contigs}, known.truth
    Path(folder).mkdir(parents=True, exist_ok=True)
    for file, sequences in files.items():
        write_sequences(Path(folder, file), sequences)
    print(json.dumps(truth))


if __name__ == "__main__":
    main(*sys.argv[1:])
