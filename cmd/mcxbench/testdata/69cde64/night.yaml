cases: [mcptt/6.3.2-update, cases/walk.yaml]
repeat: 2
retries: 1
shuffle: 7
