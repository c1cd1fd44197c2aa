PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: bench-genome bench-assembly bench-compare demo test test-slow lint bench bench-scale bench-accuracy bench-workflow

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Kmerlight needs Python 3.11 or later: run make PYTHON=/path/to/python3.11")'
	@echo "Installing Kmerlight in .venv. That takes a minute or two, the first time only."
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --editable '.[fast]'
	@touch $@

.venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --editable '.[fast,$*]'
	touch $@

resources/demo/truth.tsv: workflow/examples/demo/simulate.py | .venv/installed
	@echo "Simulating the reads of four samples and a blank in $(@D)."
	@$(BIN)/python $< $(@D)

demo: .venv/installed resources/demo/truth.tsv
	@echo "Running the workflow on config/samples.tsv, with its log in logs/demo.log. A first run also compiles, for about a minute."
	@mkdir -p logs
	@$(BIN)/snakemake --cores all --config samples=config/samples.tsv >logs/demo.log 2>&1 || { tail -n 40 logs/demo.log; exit 1; }
	@$(BIN)/python workflow/examples/demo/compare.py results resources/demo/truth.tsv

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

test: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2

bench: .venv/installed
	$(BIN)/python -m benchmarks.sketch.peers $(BENCH_FLAGS)

bench-scale: .venv/installed
	$(BIN)/python -m benchmarks.sketch.serial_share
	$(BIN)/python -m benchmarks.sketch.scale

bench-accuracy: .venv/installed
	$(BIN)/python -m benchmarks.sketch.accuracy

bench-workflow: .venv/installed
	$(BIN)/python -m benchmarks.workflow_samples

bench-genome: .venv/installed
	$(BIN)/python -m benchmarks.genome.real_reads
	$(BIN)/python -m benchmarks.genome.field
	$(BIN)/python -m benchmarks.genome.genomescope
	$(BIN)/python -m benchmarks.genome.from_reads
	$(BIN)/python -m benchmarks.genome.repeats
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.genome.long_reads
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.genome.contamination
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.genome.mixtures
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.genome.grid
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.genome.grid --reads

bench-assembly: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.kchoice.forecast
	$(BIN)/python -m benchmarks.kchoice.stability
	$(BIN)/python -m benchmarks.kchoice.curve
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.kchoice.assembly

bench-compare: .venv/installed
	$(BIN)/python -m benchmarks.compare.assemblies
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.compare.cases
	$(BIN)/python -m benchmarks.compare.identity
	$(BIN)/python -m benchmarks.compare.files
	$(BIN)/python -m benchmarks.compare.cost

test-slow: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -m slow -n 2
