# An Android phone that adb works, with no modem port and no instruments. docs/android.md has the rules.
# The android driver has not met a phone.
name: adb
ue:
  at: {port: none}
  model: my-handset
  mmi:
    driver: android
    android:
      app: apps/example.yaml  # your client's buttons and texts
      # serial: R58M12ABCDE   # from adb devices, if it lists several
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
