# A scenario for uav-collect. Try: uav-collect plan THIS_FILE
version: 1

# Where the UAV starts and lands. x and y are metres east and north.
fusion_center: {x: 0, y: 0}

# A head may also have data_bits (1 by default), and required: true.
heads:
  - {id: "ch1", x: 6, y: -7}
  - {id: "ch2", x: -5, y: 3}
  - {id: "ch3", x: 2, y: 4}
  - {id: "ch4", x: -4, y: 7}
  - {id: "ch5", x: -2, y: 2}
  - {id: "ch6", x: 2, y: -7}
  - {id: "ch7", x: -1, y: -2}
  - {id: "ch8", x: 4, y: -8}
  - {id: "ch9", x: -1, y: 5}
  - {id: "ch10", x: 7, y: -6}

# Either range_m, in which only level flight counts, or a battery:
# uav: {battery_wh: 90, reserve: 0.2, cruise_power_w: 180, hover_power_w: 200, hover_s: 10}
# uav: {preset: x500, hover_s: 10}  # or mavic3, quad4s
uav: {range_m: 30, speed_mps: 2, altitude_m: 3, climb_mps: 2.5, descent_mps: 1.5, hover_s: 0}

# The paper's radio pays c_ch * d^2 joules a bit. The usual physical one is:
# radio: {model: first_order, max_range_m: 250}
radio: {model: "paper", c_ch: 1}

# Also, if you need them:
# wind: {speed_mps: 4, from_deg: 270}
# keep_out: [[{x: 10, y: 10}, {x: 40, y: 10}, {x: 40, y: 30}]]
# geofence: fence.plan  # from QGroundControl
# origin: {lat: 46.78, lon: -117.08}  # where x = y = 0 lies, to export a field in metres
members_per_head: 3
