# The 5-head field of Gul and Erkmen 2020 (doi:10.3390/s20205865), section 6.1.
version: 1
fusion_center: {x: 0, y: 0}  # metres, east and north
heads:
  - {id: ch1, x: -8, y: 5}
  - {id: ch2, x: 2, y: 2}
  - {id: ch3, x: 6, y: 10}
  - {id: ch4, x: -2, y: -3}
  - {id: ch5, x: -5, y: -5}
uav: {range_m: 15, speed_mps: 2, altitude_m: 3}  # the paper tries ranges from 5 to 50
radio: {model: paper, c_ch: 1}
