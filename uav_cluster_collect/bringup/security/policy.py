"""Writing an SROS2 policy."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from uav_cluster_collect.bringup.security.access import Access
from uav_cluster_collect.bringup.security.enclaves import enclave_path
from uav_cluster_collect.mission.topics import CLOCK, absolute

VERSION = "0.2.0"  # Of sros2's schema.
# What ROS gives every node. A node that is denied one of these does not start.
PUBLISHED = "/rosout", "/parameter_events"
SUBSCRIBED = CLOCK, "/parameter_events"
SERVED = (
    "~/describe_parameters",
    "~/get_parameter_types",
    "~/get_parameters",
    "~/get_type_description",
    "~/list_parameters",
    "~/set_parameters",
    "~/set_parameters_atomically",
)


def format_policy(enclaves: dict[str, Access], namespace: str) -> str:
    """Return the policy's XML. All that it does not allow is denied."""
    policy = Element("policy", version=VERSION)
    listed = SubElement(policy, "enclaves")
    for name, access in enclaves.items():
        enclave = SubElement(listed, "enclave", path=enclave_path(name, namespace))
        profiles = SubElement(enclave, "profiles")
        for node in access.nodes:
            profiles.append(_profile(node, access, namespace))
    indent(policy)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(policy, encoding="unicode")}\n'


def _profile(node: str, access: Access, namespace: str) -> Element:
    under, _, name = absolute(node, namespace).rpartition("/")
    profile = Element("profile", ns=under or "/", node=name)

    def allow(kind: str, verb: str, usual: Sequence[str], own: Sequence[str]) -> None:
        if names := dict.fromkeys([*usual, *(absolute(each, namespace) for each in own)]):
            rule = SubElement(profile, f"{kind}s", {verb: "ALLOW"})
            for each in names:
                SubElement(rule, kind).text = each

    allow("topic", "publish", PUBLISHED, access.publishes)
    allow("topic", "subscribe", SUBSCRIBED, access.subscribes)
    allow("service", "reply", SERVED, access.serves)
    allow("service", "request", (), access.calls)
    return profile
