# A client that runs on the machine of a CI job. docs/ci.md has the rules.
name: ci
ue:
  at: {port: none}
  model: my-client
  mmi:
    driver: exec
    exec:
      dir: .  # the programs start in this file's folder
      actions:
        switch_on: [sh, client.sh, start]
        switch_off: [sh, client.sh, stop]
        # For the call cases, add the commands that work your client:
        # group_call: [my-client-control, call, group-a]
cells: {driver: none}
gnss: {driver: none}
ims:
  listen: 127.0.0.1:15060  # the client's P-CSCF
  transport: udp
  auth: none
mcx:
  bootstrap: preshared
  csk: {id: "2a0b0c0d", key: "202122232425262728292a2b2c2d2e2f"}
  encrypt_xml: false  # true once the client can
  sign_xml: false
timeouts:
  preamble: 30s
