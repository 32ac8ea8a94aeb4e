# A handset cabled to an R&S CMW500 and an R&S SMBV100B. docs/wiring.md shows the cables and routes.
# Replace every address and identity. Secrets can come from the environment instead, such as
# MCXBENCH_USIM_K and MCXBENCH_INFLUX_TOKEN.
name: bench-1

ue:
  at:
    port: /dev/serial/by-id/usb-Example_Handset-if02-port0   # or COM7, or tcp://192.0.2.20:4001
    baud: 115200
  mmi: {driver: none}     # prompt asks at the terminal; with none, a case that needs a person cannot pass

usim:
  k: "000102030405060708090a0b0c0d0e0f"       # the test USIM of TS 34.108
  # opc: "..."                                # only for a Milenage card

cells:
  driver: cmw500
  resource: TCPIP::192.0.2.10::5025::SOCKET
  band: 1
  earfcn: 300             # downlink; all cells share it
  bandwidth: 10           # MHz
  attenuation: 6          # dB of cable and combiner
  cmw500:
    instances: 2          # with 1, the cases that change cells are skipped
    # Left out, the routing stays as it is on the instrument. The names depend on the fitted boards.
    # route1: SUA1,RF1C,RX1,RF1C,TX1
  cell1: {mcc: "001", mnc: "01"}    # the USIM's home network, as is Cell 2
  cell2: {mcc: "001", mnc: "01"}
  cell4: {mcc: "002", mnc: "11"}    # another network, which the client must be allowed to use

gnss:
  driver: smbv100b        # or smw200a
  resource: TCPIP::192.0.2.11::5025::SOCKET
  level: -125             # dBm a satellite at the generator's output; add the cable loss
  first_fix: 60s          # a case that uses the position gives the handset this long to find it

ims:
  listen: 192.0.2.1:5060  # this PC's address on the network of the CMW500's data application unit
  transport: auto
  domain: ims.example.org
  auth: aka               # with the keys under usim
  ipsec: true             # needs Linux and CAP_NET_ADMIN

identities:
  impu: sip:user-a@ims.example.org
  impi: user-a@ims.example.org
  mcptt_id: sip:mcptt-user-a@example.org
  mcvideo_id: sip:mcvideo-user-a@example.org

mcx:
  bootstrap: full         # mcxbench provision writes what the handset must be given
  oauth:                  # ask the client's maker
    client_id: mcx-client
    redirect_uri: http://client.example/callback
  # kms_security: false   # for a client that has no transport key

# influx:
#   url: http://influx.example.org:8086
#   org: lab
#   bucket: mcxbench
