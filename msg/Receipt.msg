# The receiver holds this parcel now, so the sender may let go of it.

string key          # A hash of the reading's head, member, id, stamp and payload
uint32 hop_count    # As the parcel arrived, so that a late receipt cannot release a later copy
