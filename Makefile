PYTHON ?= python3
BIN := .venv/bin
SEED ?= 0

.PHONY: demo demo-view demo-gazebo setup-gazebo test test-long test-gazebo test-kilted test-kilted-brief test-install pin-release bench bench-flights bench-gazebo soak lint setup clean

demo: setup  ## Fly the paper's 10-head field on real ROS 2
	@$(BIN)/uav-collect demo config/paper_10.yaml --solver gamedf --plot out/demo.png

demo-view: setup  ## Fly the orchard on a weak battery, and watch it in a browser
	@$(BIN)/uav-collect demo config/orchard.yaml --drain 1.25 --view

demo-gazebo: setup-gazebo  ## Fly the paper's field in Gazebo, in a window if there is a screen
	@$(BIN)/uav-collect demo config/paper_10.yaml --gazebo $(if $(DISPLAY)$(WAYLAND_DISPLAY),--gui)

test:  ## Test every feature once, in a few minutes
	@$(PYTHON) tools/setup_env.py --for-tests
	$(BIN)/python -m pytest -n 3 --maxschedchunk 1 -m "not long and not gazebo"

test-long:  ## Run the long and the repeated tests of the whole graph
	@$(PYTHON) tools/setup_env.py --for-tests
	$(BIN)/python -m pytest -n 3 --maxschedchunk 1 -m long

test-gazebo: setup-gazebo  ## Fly in a real Gazebo, one test at a time
	$(BIN)/python -m pytest -m gazebo

test-kilted:  ## Run the DDS tests on the Kilted wheels, in .venv-kilted
	@$(PYTHON) tools/setup_env.py --for-tests --kilted
	.venv-kilted/bin/python -m pytest -n 3 --maxschedchunk 1 -m "dds and not gazebo"

test-kilted-brief:  ## The same, but for the long tests and the demo's many flights
	@$(PYTHON) tools/setup_env.py --for-tests --kilted
	.venv-kilted/bin/python -m pytest -n 3 --maxschedchunk 1 -m "dds and not gazebo and not long" \
		--ignore test/bringup/test_demo.py

test-install: setup  ## Install with colcon, from a wheel and from git, and use each
	$(BIN)/python -m pytest -n 2 test/install/test_*.py

pin-release:  ## Hold every later commit to this one: make pin-release COMMIT=...
	@$(PYTHON) tools/setup_env.py --for-tests
	PYTHONPATH=test $(BIN)/python -m releases.pin $(COMMIT)

bench: setup  ## Measure the planner, for most of an hour; PARTS="tiny small" picks some
	@$(BIN)/python -m pip install --quiet "ortools>=9.10"
	$(BIN)/python bench/run.py $(PARTS)

bench-flights: setup  ## Measure several flights, and race PyVRP if UAV_COLLECT_DATA is set
	$(BIN)/python bench/flights.py
	@$(BIN)/python -m pip install --quiet "pyvrp>=0.14,<0.15"
	$(if $(UAV_COLLECT_DATA),$(BIN)/python bench/orienteering.py)

bench-gazebo: setup-gazebo  ## Measure how fast a mission flies in Gazebo
	$(BIN)/python bench/gazebo.py

soak: setup  ## Fly 10,000 missions through faults with no ROS; SEED=10000 flies others
	$(BIN)/python bench/soak.py --seed $(SEED)
	$(BIN)/python bench/graph.py

lint: setup  ## Check style, types and imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

setup:  ## Make .venv: on the sourced ROS if there is one, else on ROS wheels
	@$(PYTHON) tools/setup_env.py

setup-gazebo: setup  ## Install Gazebo Harmonic from conda-forge, unless there is a Gazebo
	@$(BIN)/python tools/setup_gazebo.py

clean:  ## Remove .venv and the demo's picture
	rm -rf .venv .venv-kilted out/demo.png
