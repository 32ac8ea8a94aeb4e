# The client's share of the KPIs of TS 22.179; docs/timings.md defines each timing.
# The bounds are examples. TS 22.179 bounds only the whole service, so each lab decides how much of that a client may take.
cases: [derived/mcptt/6.1.1.1, derived/mcptt/6.1.1.2]
repeat: 20
limits:
  - timing: press_to_request # needs the MMI driver virtual or at
    percentile: 95
    max: 100ms
  - timing: grant_to_first_rtp
    percentile: 99.5
    max: 0.15s
  - timing: audio_lost
    max: 0
    cases: [derived/mcptt/6.1.1.1]
