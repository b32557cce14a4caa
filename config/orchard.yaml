# A made-up field that uses the physical models: a battery, wind, a real radio and a keep-out zone.
version: 1
origin: {lat: 46.78, lon: -117.08}
fusion_center: {x: 0, y: 0}
heads:
  - {id: gate, x: 110, y: -60, data_bits: 8.0e+6}
  - {id: barn, x: 250, y: 90, data_bits: 8.0e+6}
  - {id: pond, x: 430, y: -120, data_bits: 1.6e+7}
  - {id: east, x: 640, y: 40, data_bits: 2.4e+7, required: true}
  - {id: fence, x: 790, y: 170, data_bits: 8.0e+6}
  - {id: ridge, x: 560, y: 330, data_bits: 1.6e+7}
  - {id: mast, x: 610, y: 520, data_bits: 8.0e+6}
  - {id: hives, x: 330, y: 400, data_bits: 8.0e+6}
  - {id: north, x: 140, y: 480, data_bits: 8.0e+6}
  - {id: well, x: 40, y: 270, data_bits: 1.6e+7}
  - {id: creek, x: -150, y: 180, data_bits: 8.0e+6}
  - {id: west, x: -260, y: 20, data_bits: 8.0e+6}
uav: {battery_wh: 24, speed_mps: 10, cruise_power_w: 125, hover_power_w: 140, hover_s: 5, altitude_m: 30, link_bps: 2.0e+7}
radio: {model: first_order, max_range_m: 250}
wind: {speed_mps: 4, from_deg: 270}
keep_out:
  - [{x: 190, y: -170}, {x: 330, y: -140}, {x: 380, y: 200}, {x: 180, y: 210}]
