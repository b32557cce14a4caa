version: 1
origin: {lat: 46.78, lon: -117.08, alt: 0}
fusion_center: {x: 0, y: 0}
heads:
  - {id: "gate", x: 110, y: -60, data_bits: 8000000}
  - {id: "barn", x: 250, y: 90, data_bits: 8000000}
  - {id: "pond", x: 430, y: -120, data_bits: 16000000}
  - {id: "east", x: 640, y: 40, data_bits: 24000000, required: true}
  - {id: "fence", x: 790, y: 170, data_bits: 8000000}
  - {id: "ridge", x: 560, y: 330, data_bits: 16000000}
  - {id: "mast", x: 610, y: 520, data_bits: 8000000}
  - {id: "hives", x: 330, y: 400, data_bits: 8000000}
  - {id: "north", x: 140, y: 480, data_bits: 8000000}
  - {id: "well", x: 40, y: 270, data_bits: 16000000}
  - {id: "creek", x: -150, y: 180, data_bits: 8000000}
  - {id: "west", x: -260, y: 20, data_bits: 8000000}
uav: {speed_mps: 10, altitude_m: 30, battery_wh: 24, cruise_power_w: 125, hover_power_w: 140, climb_mps: 2.5, descent_mps: 1.5, hover_s: 5, link_bps: 20000000}
radio: {model: "first_order", send_j_per_bit: 5.0e-08, free_space_j_per_bit_m2: 1.0e-11, multipath_j_per_bit_m4: 1.3e-15, max_range_m: 250}
wind: {speed_mps: 4, from_deg: 270}
keep_out:
  - [{x: 190, y: -170}, {x: 330, y: -140}, {x: 380, y: 200}, {x: 180, y: 210}]
keep_out_margin_m: 5
members_per_head: 3
