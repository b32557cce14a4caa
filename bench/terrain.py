"""Plan 2,000 heads over a raster of 10,000 by 10,000 cells, and on level ground."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio

CELLS, HEADS, STRIP = 10_000, 2000, 500  # A cell is a metre wide.
WEST_M, NORTH_M = 660_000, 4_900_000
OPTIONS = ["--crs=EPSG:32631", "--preset=mavic3", "--battery-wh=600", "--time-limit=10"]


def write_inputs(folder: Path) -> None:
    shape = {"width": CELLS, "height": CELLS, "count": 1, "dtype": "float32"}
    place = {"crs": "EPSG:32631", "transform": rasterio.Affine(1, 0, WEST_M, 0, -1, NORTH_M)}
    with rasterio.open(folder / "hills.tif", "w", "GTiff", **shape, **place) as file:
        for row in range(0, CELLS, STRIP):
            y, x = np.ogrid[row : row + STRIP, :CELLS]
            heights_m = 600 + 120 * np.sin(x / 900) * np.cos(y / 700) + 8 * np.sin(x / 60 + y / 85)
            file.write(heights_m.astype("float32"), 1, window=((row, row + STRIP), (0, CELLS)))
    places = np.random.default_rng(0).uniform(50, CELLS - 50, (HEADS + 1, 2))
    rows = (f"h{n},{WEST_M + x:.1f},{NORTH_M - y:.1f}\n" for n, (x, y) in enumerate(places))
    (folder / "heads.csv").write_text("id,x,y\n" + "".join(rows))


def export(folder: Path, *more: str | Path) -> tuple[float, float]:
    """Return the seconds, and the peak memory in MB."""
    command = [sys.executable, "-m", "uav_cluster_collect.cli.main", "export"]
    started_s = time.monotonic()
    run = subprocess.Popen(
        [*command, folder / "heads.csv", *OPTIONS, *more, "-o", folder / "a.plan"]
    )
    _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit("the export has failed")
    return time.monotonic() - started_s, usage.ru_maxrss / 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with rasterio.Env(GDAL_CACHEMAX=64):  # A child's peak starts at its parent's.
            write_inputs(folder)
        level, hilly = export(folder), export(folder, "--terrain", folder / "hills.tif")
    print("| | Seconds | Peak memory (MB) |\n|---|---|---|")
    ratios = hilly[0] / level[0], hilly[1] / level[1]
    for label, (seconds, memory_mb) in (("Level", level), ("Terrain", hilly), ("Ratio", ratios)):
        print(f"| {label} | {seconds:.3g} | {memory_mb:.3g} |")


if __name__ == "__main__":
    main()
