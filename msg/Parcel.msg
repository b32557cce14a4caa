# A reading with what its holders need to pass it on.

Reading reading
uint32 hop_count    # How many times it has changed hands since its own head
uint64 plan_id      # The newest plan that has moved it; a head on an older one holds it back
uint32 batch_size   # How many readings its head asked for in that round; 0 if it was not asked for
