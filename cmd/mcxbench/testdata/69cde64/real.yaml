# Only for provision, which opens no device and no port.
ue:
  at: {port: none}
cells: {driver: none}
gnss: {driver: none}
ims: {listen: "192.0.2.1:5060", ipsec: false}
mcx: {key_dir: keys}
