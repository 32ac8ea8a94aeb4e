ue:
  at: {port: virtual}
cells: {driver: virtual, profile: profile.yaml}
gnss: {driver: virtual}
mcx: {key_dir: keys}
timeouts: {response: 12s}
