# The CMW500 as a profile, with every operation that the format has.
format: 1
profile: cells
model: CMW
cells: 2
configure:
  - CONF:LTE:SIGN{slot}:DMOD {duplex}
  - CONF:LTE:SIGN{slot}:BAND OB{band}
  - CONF:LTE:SIGN{slot}:RFS:CHAN:DL {earfcn}
  - CONF:LTE:SIGN{slot}:CELL:PCID {pci}
  - "CONF:LTE:SIGN{slot}:CELL:CID:EUTR #B{eci_binary}"
  - {query: "CONF:LTE:SIGN{slot}:CELL:CID:EUTR?", is: "#H{eci_hex}"}
  - "CONF:LTE:SIGN{slot}:CELL:TAC #H{tac_hex}"
  - CONF:LTE:SIGN{slot}:CELL:MCC {mcc}
  - CONF:LTE:SIGN{slot}:CELL:MNC {mnc}
  - CONF:LTE:SIGN{slot}:CELL:UEID:IMSI "{imsi}"
  - "CONF:LTE:SIGN{slot}:CELL:SEC:SKEY #H{k}"
  - "CONF:LTE:SIGN{slot}:CELL:SEC:MIL ON;OPC #H{opc}"
  - CONF:LTE:SIGN{slot}:CONN:CTYP DAPP
level:
  - CONF:LTE:SIGN{slot}:DL:RSEP:LEV {level}
  - {query: "CONF:LTE:SIGN{slot}:DL:RSEP:LEV?", is: "{level}", tolerance: 0.05}
switch_on:
  - SOUR:LTE:SIGN{slot}:CELL:STAT ON
  - {query: "SOUR:LTE:SIGN{slot}:CELL:STAT:ALL?", is: "ON,ADJ", within: 30s}
switch_off: SOUR:LTE:SIGN{slot}:CELL:STAT OFF
on_air: {query: "SOUR:LTE:SIGN{slot}:CELL:STAT:ALL?", is: "ON,*"}
attached: {query: "FETC:LTE:SIGN{slot}:PSW:STAT?", is: [ATT, CEST]}
idle: {query: "SENS:LTE:SIGN{slot}:RRCS?", is: IDLE}
release_rrc:
  - CONF:LTE:SIGN{slot}:CONN:RIT 1;KRRC OFF
  - {query: "SENS:LTE:SIGN{slot}:RRCS?", is: IDLE, within: 5s}
  - CONF:LTE:SIGN{slot}:CONN:KRRC ON
activate_bearer:
  - PREP:LTE:SIGN{slot}:CONN:DEDB "5 (cmw500.rohde-schwarz.com)",VID,{first_port},{last_port}
  - CALL:LTE:SIGN{slot}:PSW:ACT CONN
release_bearers:
  - CONF:LTE:SIGN{slot}:CONN:DEDB "6 (->5, Video)"
  - CALL:LTE:SIGN{slot}:PSW:ACT DISC
