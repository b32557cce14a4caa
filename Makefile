PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint setup clean

demo: setup  ## Fly the paper's 10-head field on real ROS 2
	@$(BIN)/uav-collect demo config/paper_10.yaml --solver gamedf --plot out/demo.png

test: setup  ## Run every test
	$(BIN)/python -m pytest

lint: setup  ## Check style and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

setup:  ## Make .venv: on the sourced ROS if there is one, else on ROS wheels
	@$(PYTHON) tools/setup_env.py

clean:  ## Remove .venv and the demo's picture
	rm -rf .venv out/demo.png
