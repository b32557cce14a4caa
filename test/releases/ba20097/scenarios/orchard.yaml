# A scenario for uav-collect. Try: uav-collect plan THIS_FILE
version: 1

# Where the UAV starts and lands. x and y are metres east and north.
fusion_center: {lat: 46.78, lon: -117.08}

# A head may also have data_bits (1 by default), and required: true.
heads:
  - {id: "gate", lat: 46.77946026, lon: -117.078559613, data_bits: 8000000}
  - {id: "barn", lat: 46.780809549, lon: -117.076726312, data_bits: 8000000}
  - {id: "pond", lat: 46.7789204, lon: -117.074369454, data_bits: 16000000}
  - {id: "east", lat: 46.780359514, lon: -117.071619429, data_bits: 24000000, required: true}
  - {id: "fence", lat: 46.781528769, lon: -117.069655009, data_bits: 8000000}
  - {id: "ridge", lat: 46.782968283, lon: -117.072666646, data_bits: 16000000}
  - {id: "mast", lat: 46.784677385, lon: -117.07201163, data_bits: 8000000}
  - {id: "hives", lat: 46.783598122, lon: -117.075678509, data_bits: 8000000}
  - {id: "north", lat: 46.784317829, lon: -117.078166616, data_bits: 8000000}
  - {id: "well", lat: 46.782428786, lon: -117.079476194, data_bits: 16000000}
  - {id: "creek", lat: 46.781619175, lon: -117.081964242, data_bits: 8000000}
  - {id: "west", lat: 46.78017986, lon: -117.083404596, data_bits: 8000000}

# Either range_m, in which only level flight counts, or a battery:
# uav: {battery_wh: 90, reserve: 0.2, cruise_power_w: 180, hover_power_w: 200, hover_s: 10}
# uav: {preset: x500, hover_s: 10}  # or mavic3, quad4s
uav: {speed_mps: 10, altitude_m: 30, battery_wh: 24, cruise_power_w: 180, hover_power_w: 200, climb_mps: 2.5, descent_mps: 1.5, hover_s: 5, link_bps: 20000000}

# The paper's radio pays c_ch * d^2 joules a bit. The usual physical one is:
# radio: {model: first_order, max_range_m: 250}
radio: {model: "first_order", send_j_per_bit: 5.0e-08, free_space_j_per_bit_m2: 1.0e-11, multipath_j_per_bit_m4: 1.3e-15, max_range_m: 250}
wind: {speed_mps: 4, from_deg: 270}
keep_out:
  - [{lat: 46.778470736, lon: -117.077512105}, {lat: 46.778740547, lon: -117.075678898}, {lat: 46.781798994, lon: -117.075023903}, {lat: 46.781889033, lon: -117.077642898}]
keep_out_margin_m: 5

# Also, if you need them:
# wind: {speed_mps: 4, from_deg: 270}
# keep_out: [[{x: 10, y: 10}, {x: 40, y: 10}, {x: 40, y: 30}]]
# geofence: fence.plan  # from QGroundControl
# origin: {lat: 46.78, lon: -117.08}  # where x = y = 0 lies, to export a field in metres
members_per_head: 3
