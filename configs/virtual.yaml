# The virtual bench, as mcxbench runs it with no bench file. docs/bench-file.md leads to every key.
name: virtual
ue:
  at: {port: virtual}
  mmi: {driver: virtual}
cells: {driver: virtual}
gnss: {driver: virtual}
virtual:
  faults: []        # bugs to give the handset, such as [wrong-report-id]; mcxbench selftest lists them
  variations: []    # legal differences between handsets, such as [tcp, compact-headers]
  latency: 20ms     # how long the client takes to act
