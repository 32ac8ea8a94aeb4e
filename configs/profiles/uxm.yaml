# Keysight UXM with the 5G Test Application, LTE cells. Built in as cells.driver: uxm.
# The commands are those of Android's ACTS test framework. They have met no hardware.
# No command is known for a cell's PLMN, TAC, ECI or PCI, for the USIM's keys, or for releasing a bearer.
format: 1
profile: cells
cells: 3
timeout: 200s # ACTS allows this for each answer, and follows each command with *OPC?
await_opc: true
configure:
  - BSE:CONFig:LTE:CELL{slot}:DUPLEX:MODe {duplex}
  - BSE:CONFig:LTE:CELL{slot}:BAND {band}
  - BSE:CONFig:LTE:CELL{slot}:DL:CHANnel {earfcn}
  - BSE:CONFig:LTE:CELL{slot}:DL:BW BW{bandwidth}
level:
  - BSE:CONFig:LTE:CELL{slot}:DL:POWer:EPRE {level}
  - pause: 100ms # as ACTS does
  - BSE:CONFig:LTE:APPLY
switch_on:
  - BSE:CONFig:LTE:CELL{slot}:ACTive:STATe 1
  - query: BSE:STATus:LTE:CELL{slot}?
    is_not: "OFF"
    within: 2m
switch_off:
  - BSE:CONFig:LTE:CELL{slot}:ACTive:STATe 0
  - query: BSE:STATus:LTE:CELL{slot}?
    is: "OFF"
    within: 2m
on_air:
  query: BSE:STATus:LTE:CELL{slot}?
  is_not: "OFF"
attached:
  query: BSE:STATus:LTE:CELL{slot}?
  is: CONN*
idle:
  query: BSE:STATus:LTE:CELL{slot}?
  is_not: CONN*
release_rrc: BSE:FUNCtion:LTE:CELL{slot}:RELease:SEND
