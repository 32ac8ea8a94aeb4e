# Anritsu MD8475B with SmartStudio, on port 5025. Built in as cells.driver: md8475.
# The commands are those of Android's ACTS test framework. They have met no hardware.
# Left out, because it is not known how they read their values: DUPLEXMODE, TAC and CELLID (decimal or hex) and
# OLVL (total power or RS EPRE). No command is known for releasing RRC or for dedicated bearers.
format: 1
profile: cells
confirm: {append: ";ERROR?", is: "0"}
timeout: 120s # ACTS allows this for each command and query
open:
  query: STAT?
  is: RUNNING
configure:
  - BAND {band},BTS{slot}
  - pause: 5s # as ACTS does, here and after BANDWIDTH, for the setting to spread
  - DLCHAN {earfcn},BTS{slot}
  - BANDWIDTH {bandwidth}MHz,BTS{slot}
  - pause: 5s
  - PHYCELLID {pci},BTS{slot}
  - MCC {mcc},BTS{slot}
  - MNC {mnc},BTS{slot}
  - query: DLCHAN? BTS{slot}
    is: "{earfcn}"
switch_on:
  - OUTOFSERVICE IN,BTS{slot}
  - query: OUTOFSERVICE? BTS{slot}
    is: IN
    within: 2m
switch_off:
  - OUTOFSERVICE OUT,BTS{slot}
  - query: OUTOFSERVICE? BTS{slot}
    is: OUT
    within: 2m
on_air:
  query: OUTOFSERVICE? BTS{slot}
  is: IN
attached:
  query: CALLSTAT? BTS{slot}
  is: ["IDLE,*", "*,COMMUNICATION"]
