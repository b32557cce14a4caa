import json
from dataclasses import replace

import pytest
import yaml

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.formats.scenario.writer import format_scenario
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Head

CLEAN = """\
version: 1
fusion_center: {x: 0, y: 0}
heads:
  - {id: é1, x: -8, y: 5}
  - {id: ch2, x: 2, y: 2, data_bits: 8.0e+6, required: true}
uav: {range_m: 20}
"""


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("8.0e+6", "8e6"),
        CLEAN.replace("8.0e+6", "8_000_000"),
        CLEAN.replace("-8", "\u22128"),
        CLEAN.replace(": ", ":\u00a0"),
        CLEAN.replace("true", "Yes"),
        f"---\n{CLEAN}...\n",
        CLEAN.replace("{x: 0, y: 0}", "&c {x: 0, y: 0}").replace("x: -8", "<<: *c, x: -8"),
        json.dumps(yaml.safe_load(CLEAN), indent="\t"),
    ],
)
def test_as_people_save_it(write, content):
    assert load_scenario(write("a.yaml", content)) == load_scenario(write("b.yaml", CLEAN))


@pytest.mark.parametrize("head_id", ["007", "NO", "1e3", "null", "1.10", "0x1F", "2024-01-02"])
def test_ids_stay_as_typed(write, head_id):
    assert load_scenario(write("a.yaml", CLEAN.replace("ch2", head_id))).heads[1].id == head_id


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("range_m", "rang_m", "line 6: unknown key 'rang_m' in uav; did you mean 'range_m'?"),
        ("heads:", "head:", "line 3: unknown key 'head' in the scenario; did you mean 'heads'?"),
        ("ch2", "é1", "line 5: the id 'é1' is repeated"),
        ("ch2", "fusion_center", "line 5: the id 'fusion_center' is reserved"),
        ("x: -8", "x: .nan", "line 4: x must be a finite number, not nan"),
        ("x: -8", "x: 1e999", "line 4: x must be a finite number, not inf"),
        ("x: -8", "x: west", "line 4: x must be a number, not 'west'"),
        ("x: -8", "x: -8,5", "line 4: unknown key '5' in the head; write numbers with a decimal p"),
        ("x: -8", "x: 1e10", "line 4: head 'é1' is out of range"),
        ("x: -8, ", "", "line 4: the head has no 'x'"),
        ("x: -8, y: 5", "", "head 'é1' has no x and y"),
        ("x: -8", "x: 1, x: 2", "line 4: the key 'x' is repeated"),
        ("20", "-20", "line 6: range_m must be at least 0, not -20"),
        ("uav: {range_m: 20}", "", "the UAV has no range"),
        ("8.0e+6", "-1", "line 5: data_bits must be at least 0"),
        ("true", "maybe", "line 5: required must be true or false"),
        ("version: 1", "version: 2\nnew: 1", "line 1: version 2 is unknown"),
        ("y: 5}", "y: 5", "not valid YAML"),
        ("  - {id: ch2", "\t- {id: ch2", "line 5: not valid YAML: indent with spaces"),
        ("20}", "20}\n---\na: 1", "line 8: a second YAML document"),
        ("{x: 0, y: 0}", "[" * 500, "line 2: nested deeper than the limit"),
        ("ch2", "c\x07", "line 5: control character U+0007"),
    ],
)
def test_a_fault_is_named_with_its_place(cli, write, old, new, message):
    path = write("field.yaml", CLEAN.replace(old, new))
    error = cli("plan", path).error
    assert str(path) in error
    assert message in error


def test_an_alias_bomb_is_refused(cli, write):
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 20)]
    bomb = write("bomb.yaml", "\n".join(["a0: &a0 [1]", *levels]))
    assert "with aliases expanded" in cli("plan", bomb).error


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("# x\n", "only comments"),
        (b"\x89PNG\0\1", "not a text"),
        ("[1]", "mapping"),
    ],
)
def test_what_is_no_scenario(cli, write, content, message):
    assert message in cli("plan", write("a.yaml", content)).error


def test_a_missing_file_or_a_folder(cli, tmp_path):
    assert "gone.yaml: no such file" in cli("plan", tmp_path / "gone.yaml").error
    assert "is a directory" in cli("plan", tmp_path).error


def test_what_is_written_reads_back(write):
    ids = ["007", "NO", 'a "b": #c', "日本 🛰", "a\u00a0b", " padded ", "back\\slash"]
    heads = [Head(name, Point(n / 3, -1e-7), data_bits=1e16) for n, name in enumerate(ids)]
    scenario = replace(load_scenario("paper_5"), heads=(*heads, Head("live", required=True)))
    text = format_scenario(scenario)
    assert load_scenario(write("a.yaml", text)) == scenario
    peer = yaml.safe_load(text)["heads"]
    assert [(head["id"], head["y"]) for head in peer[:-1]] == [(name, -1e-7) for name in ids]


def test_accept_unset_status_is_written_only_where_it_is_set(cli, write):
    def with_pose(keys):
        text = CLEAN.replace("required: true", f"pose: {{{keys}}}")
        return write("a.yaml", f"{text}origin: {{lat: 47, lon: 8}}")

    scenario = load_scenario(with_pose("type: NavSatFix, accept_unset_status: true"))
    assert scenario.heads[1].pose.accept_unset_status
    assert load_scenario(write("b.yaml", format_scenario(scenario))) == scenario
    assert "unset" not in format_scenario(load_scenario(with_pose("type: NavSatFix")))
    assert "for the type NavSatFix" in cli("plan", with_pose("accept_unset_status: true")).error
