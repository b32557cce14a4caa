from uav_cluster_collect.mission.custody import WINDOW, Outbox
from uav_cluster_collect.mission.messages import Parcel, Reading


def holding(address, count=1):
    outbox = Outbox(address)
    outbox.accept(Parcel(Reading(f"r{n}", address)) for n in range(count))
    return outbox


def test_a_parcel_is_sent_again_until_it_is_acknowledged():
    a = holding("a")
    (packet,) = a.send("b", 0)
    assert a.send("b", 0.5) == []
    assert a.send("b", 1) == [packet]
    a.release(packet.acknowledged().receipts)
    assert (len(a), a.send("b", 100)) == (0, [])


def test_a_repeat_is_not_taken_twice():
    (packet,) = holding("a").send("b", 0)
    b = Outbox("b")
    assert (len(b.accept(packet.parcels)), b.accept(packet.parcels)) == (1, [])


def test_a_parcel_that_comes_back_survives_a_late_receipt():
    a, b = holding("a"), Outbox("b")
    (out,) = a.send("b", 0, plan_id=1)
    b.accept(out.parcels)
    (back,) = b.send("a", 0, plan_id=2)
    a.accept(back.parcels)
    b.release(back.acknowledged().receipts)
    a.release(out.acknowledged().receipts)
    assert (len(a), len(b)) == (1, 0)
    assert a.send("b", 9, plan_id=1) == []  # The old route would send it in a circle.
    assert a.send("c", 9, plan_id=2)


def test_only_a_window_is_on_the_air():
    a = holding("a", WINDOW + 5)
    (first,) = a.send("b", 0)
    a.release(first.acknowledged().receipts)
    assert [len(packet.parcels) for packet in (first, *a.send("b", 0))] == [WINDOW, 5]
