"""Writing plans and readings for autopilots, maps, spreadsheets and programs."""
