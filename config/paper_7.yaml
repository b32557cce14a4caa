# The 7-head field of Gul and Erkmen 2020 (doi:10.3390/s20205865), section 6.2.
version: 1
fusion_center: {x: 0, y: 0}  # metres, east and north
heads:
  - {id: ch1, x: 9, y: 6}
  - {id: ch2, x: 3, y: 9}
  - {id: ch3, x: 3, y: 2}
  - {id: ch4, x: 7, y: 8}
  - {id: ch5, x: 8, y: -1}
  - {id: ch6, x: 7, y: 5}
  - {id: ch7, x: 2, y: 2}
uav: {range_m: 25, speed_mps: 2, altitude_m: 3}  # the paper tries ranges from 5 to 50
radio: {model: paper, c_ch: 1}
