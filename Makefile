PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bench soak lint setup clean

demo: setup  ## Fly the paper's 10-head field on real ROS 2
	@$(BIN)/uav-collect demo config/paper_10.yaml --solver gamedf --plot out/demo.png

test:  ## Run every test
	@$(PYTHON) tools/setup_env.py --for-tests
	$(BIN)/python -m pytest -n 3 --dist worksteal

bench: setup  ## Measure the planner, for half an hour; PARTS="tiny small" picks some
	@$(BIN)/python -m pip install --quiet "ortools>=9.10"
	$(BIN)/python bench/run.py $(PARTS)

soak: setup  ## Fly 1,000 missions through faults with no ROS, and then measure the ROS graph
	$(BIN)/python bench/soak.py
	$(BIN)/python bench/graph.py

lint: setup  ## Check style and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

setup:  ## Make .venv: on the sourced ROS if there is one, else on ROS wheels
	@$(PYTHON) tools/setup_env.py

clean:  ## Remove .venv and the demo's picture
	rm -rf .venv out/demo.png
