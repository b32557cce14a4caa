import ast
import sys

from catkin_pkg.package import parse_package

from support import ROOT

# What is not a ROS package of the same name. Those with no key come from pip alone.
KEYS = {
    "yaml": "python3-yaml",
    "mpl_toolkits": "python3-matplotlib",
}
KEYS |= dict.fromkeys(("pymavlink", "pyscipopt", "pyulog", "rosbags", "backports", "compression"))
KEYS |= dict.fromkeys(("pyogrio", "rasterio"))  # Optional.


def test_it_is_valid_and_declares_all_that_is_imported():
    warnings = []
    package = parse_package(str(ROOT / "package.xml"), warnings=warnings)
    assert warnings == []
    declared = {dependency.name for dependency in package.exec_depends} | {package.name, None}
    for file in [*ROOT.glob("uav_cluster_collect/**/*.py"), *ROOT.glob("launch/*.py")]:
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) else []
            for top in {name.partition(".")[0] for name in names} - sys.stdlib_module_names:
                assert {KEYS.get(top, top), f"python3-{top}"} & declared, f"{file} imports {top}"
