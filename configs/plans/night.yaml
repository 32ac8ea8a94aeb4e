# mcxbench run --config lab.yaml --plan night.yaml
cases: [mcvideo/*, mcptt/*, derived/*] # IDs, globs, and case files beside this one
repeat: 1000                # more rounds than a night holds
until: "07:00"              # no case starts after this
retries: 1                  # a second attempt tells a flaky case from a broken one
shuffle: 1                  # a new order each round, the same for the same seed
# keep_registered: true     # saves an attach where it can, and is listed as a deviation
