# A client on this PC or on the LAN, with no modem port and no instruments. docs/over-ip.md has the rules.
# Start the run and then the client: the preamble waits for its REGISTER.
name: ip-only
ue:
  at: {port: none}
  mmi: {driver: none}
  model: my-client        # for the results, since there is no modem to ask
  firmware: dev
cells: {driver: none}     # cases that change cells are skipped, and ECGIs are not compared
gnss: {driver: none}      # likewise for moves and coordinates
ims:
  listen: 127.0.0.1:15060 # the client's P-CSCF; use a LAN address for a client elsewhere
  transport: udp
  domain: ims.example.org
  auth: none
identities:
  impu: sip:user-a@ims.example.org
  mcptt_id: sip:mcptt-user-a@example.org
  mcvideo_id: sip:mcvideo-user-a@example.org
mcx:
  bootstrap: preshared
  csk: {id: "2a0b0c0d", key: "202122232425262728292a2b2c2d2e2f"}
  encrypt_xml: true       # false while the client cannot encrypt yet
  sign_xml: false
timeouts:
  preamble: 60s
