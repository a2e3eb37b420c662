PYTHON ?= python3
BIN := .venv/bin
STAGE := build/stage
LIBRARIES := build/libraries-venv
# The release of torch that the scoreboard was measured with. A build for the CPU is enough.
TORCH ?= torch==2.13.0
# It installs gstat where R lacks it. Unless you are root, set it to "sudo apt-get".
APT ?= apt-get

.PHONY: run test claims lint tables confirm docs bench soak mutants install-check calibrate scoreboard peers

.venv/run-ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

# Compiling every module of every extra would double the time of this step.
.venv/dev-ready: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@ .venv/run-ready

run: .venv/run-ready
	$(BIN)/fekete-ref tables generate --suite quick --out build/quick-tables
	$(BIN)/fekete-ref tables compare build/quick-tables
	$(BIN)/fekete-ref points -n 5 --eps 1
	$(BIN)/fekete-ref power -n 40 --eps 1

# Collecting the tests compiles their imports once, on the core that mypy leaves idle.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q

test: .venv/dev-ready
	$(PYTEST) --collect-only > /dev/null & $(MAKE) --no-print-directory lint && wait
	$(PYTEST) -n 2 --dist loadgroup -m "not every_claim"

claims: .venv/dev-ready
	$(PYTEST) -m every_claim

# mypy and import-linter do not follow the package-dir mapping, so they read a copy in the
# layout of the wheel.
lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(STAGE)/fekete_ref $(STAGE)/scripts && mkdir -p $(STAGE)
	cp -R fekete_ref scripts pyproject.toml $(STAGE) && cp -R verification tables $(STAGE)/fekete_ref
	cd $(STAGE) && ../../$(BIN)/mypy fekete_ref scripts && ../../$(BIN)/lint-imports --no-cache

tables: .venv/run-ready
	$(BIN)/fekete-ref tables check

# The second arithmetic needs nothing but Python. It skips one record: a Matérn kernel with ν = 1.
confirm:
	$(PYTHON) -I -S verification/check_tables tables --max-skipped 1

# The percentage of the long run.
SOAK ?= 100
soak: .venv/dev-ready
	OPENBLAS_NUM_THREADS=1 FEKETE_SOAK=$(SOAK) $(BIN)/pytest -q -n 2 --dist worksteal -m soak

mutants: .venv/dev-ready
	$(BIN)/python tests/mutation/run.py

install-check: .venv/dev-ready
	bash tests/install.sh $(PYTHON)

calibrate: .venv/dev-ready
	OPENBLAS_NUM_THREADS=1 $(BIN)/python tests/calibrate.py 100 300

# The libraries of the scoreboard and of the peers stay out of .venv.
$(LIBRARIES)/ready: pyproject.toml
	$(PYTHON) -m venv $(LIBRARIES)
	$(LIBRARIES)/bin/pip install --quiet "$(TORCH)"
	$(LIBRARIES)/bin/pip install --quiet --editable ".[validate,plot]" \
		GPy george tinygp gpytorch PyKrige gstools smt pytest
	touch $@

scoreboard: $(LIBRARIES)/ready
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(LIBRARIES)/bin/python benchmarks/scoreboard.py

peers: $(LIBRARIES)/ready
	Rscript --vanilla -e 'library(gstat)' || \
		{ $(APT) update && $(APT) install --yes --no-install-recommends r-cran-gstat; }
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(LIBRARIES)/bin/pytest -q tests/peers

bench: .venv/dev-ready
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/prover.py

docs: .venv/dev-ready
	$(BIN)/python -m fekete_ref.verification.page docs/verification.md
	$(BIN)/python scripts/reading_list.py --update docs/trust.md
	$(BIN)/fekete-ref figures --out build/figures
	cp build/figures/figure-1-power.png build/figures/gaps.png docs/images
