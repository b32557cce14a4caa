"""For several tests: our recorded bags, and copies of them with something changed."""

import shutil

from rosbags.rosbag2 import CompressionFormat, Reader, Writer

from uav_cluster_collect.formats.bags.types import known_types

from support import ROOT

BAGS = ROOT / "test" / "bags"
CAUSES = {
    "plain": ["round 1"],
    "fast_drain": ["round 1", "the tour no longer fits, at 126% of the planned drain"],
    "silent_head": ["round 1", "ch9 has fallen silent"],
}


def rewritten(name, folder, edit=None, compression=None, **settings):
    """`edit(topic, time_ns, message)` returns the new topic, or None to drop the message."""
    types, connections = known_types(), {}
    writer = Writer(folder, **{"version": 8} | settings)
    if compression:
        writer.set_compression(compression, CompressionFormat.ZSTD)
    with Reader(BAGS / name) as reader, writer:
        for connection, time_ns, data in reader.messages():
            kind, topic = connection.msgtype, connection.topic
            if edit:
                message = types.deserialize_cdr(data, kind)
                if not (topic := edit(topic, time_ns, message)):
                    continue
                data = types.serialize_cdr(message, kind)
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=types)
            writer.write(connections[topic], time_ns, data)
    shutil.copy(BAGS / name / "scenario.yaml", folder)
    return folder


def without(*ends):
    return lambda topic, time_ns, message: None if topic.endswith(ends) else topic
