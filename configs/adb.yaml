# An Android handset that adb works, with no modem port and no instruments. docs/handset.md has the rules.
# The package org.example.mcx, the words on its screen and the places of its buttons stand for your
# client's. These commands have not met a handset.
name: adb
ue:
  at: {port: none}
  model: my-handset
  mmi:
    driver: exec
    exec:
      # A case that needs an action which is not here is skipped; mcxbench doctor names them.
      actions:
        switch_on: [adb, shell, am, start, -W, -n, org.example.mcx/.MainActivity]
        switch_off: [adb, shell, am, force-stop, org.example.mcx]
        # For the authorisation cases. Use it only if the client's provisioning survives it.
        # clear_client: [adb, shell, pm, clear, org.example.mcx]
        group_call: [adb, shell, input, tap, 540, 1400]
        accept_call: [adb, shell, input, keyevent, KEYCODE_CALL]
        end_call: [adb, shell, input, keyevent, KEYCODE_ENDCALL]
        request_transmission: [adb, shell, input, tap, 540, 1800]
        end_transmission: [adb, shell, input, tap, 540, 1800]
      # Status 0 is yes, and a silent status 1 is no. The last argument is for the handset's own shell.
      checks:
        registered:
          [adb, shell, "uiautomator dump /data/local/tmp/ui.xml | grep -q dumped || exit 2; grep -q 'text=\"Registered\"' /data/local/tmp/ui.xml"]
        incoming_call:
          [adb, shell, "uiautomator dump /data/local/tmp/ui.xml | grep -q dumped || exit 2; grep -q 'text=\"Incoming call\"' /data/local/tmp/ui.xml"]
cells: {driver: none}
gnss: {driver: none}
ims:
  listen: 192.0.2.1:5060  # this PC's address on the handset's Wi-Fi
  auth: digest
identities:
  impu: sip:user-a@ims.example.org
  password: change-me
mcx:
  bootstrap: preshared
  csk: {id: "2a0b0c0d", key: "202122232425262728292a2b2c2d2e2f"}
