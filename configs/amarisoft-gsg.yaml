# A handset cabled to an Amarisoft Callbox and a Safran GSG-5. docs/wiring.md says how to prepare them.
# Replace every address and identity.
name: bench-2

ue:
  at: {port: /dev/serial/by-id/usb-Example_Handset-if02-port0}

cells:
  driver: amarisoft
  amarisoft:
    enb: ws://192.0.2.10:9001
    mme: ws://192.0.2.10:9000
    full_level: -40       # RS EPRE in dBm at the connector while a cell's gain is 0 dB; measure it
    # password: change-me   # if com_auth is set; the same for the eNB and the MME
  attenuation: 6          # dB of cable and combiner
  # The rest repeats the eNB's configuration file, here with enb_id 1 and cell_id 1, 2 and 4. The driver checks it.
  band: 1
  earfcn: 300
  bandwidth: 10
  cell1: {mcc: "001", mnc: "01", tac: 1, eci: 0x101, pci: 0}
  cell2: {mcc: "001", mnc: "01", tac: 1, eci: 0x102, pci: 2}
  cell4: {mcc: "002", mnc: "11", tac: 1, eci: 0x104, pci: 4}

gnss:
  driver: gsg
  resource: TCPIP::192.0.2.11::5025::SOCKET
  move: true              # false without option OPT-RSG

ims:
  listen: 192.0.2.1:5060  # this PC's address on the Callbox's network
  auth: digest

identities:
  impu: sip:user-a@ims.example.org
  password: change-me

mcx:
  bootstrap: preshared
  csk: {id: "2a0b0c0d", key: "202122232425262728292a2b2c2d2e2f"}   # the client must hold the same
