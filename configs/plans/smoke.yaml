# A few minutes on a new firmware, before a night is spent on it.
cases: [mcptt/6.3.2, mcvideo/6.9.1, mcvideo/6.1.1.1]
fail_fast: true
