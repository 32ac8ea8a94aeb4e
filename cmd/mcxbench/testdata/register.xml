<?xml version="1.0" encoding="UTF-8"?>
<!-- SIPp as a client: registers, then stays for the out-of-call scenario. -->
<scenario name="register">
  <send retrans="500"><![CDATA[
    REGISTER sip:ims.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=[pid]
    To: <sip:user-a@ims.example.org>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:user-a@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;expires=600000
    Content-Length: 0

  ]]></send>
  <recv response="200" optional="true" next="registered"/>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
    REGISTER sip:ims.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=[pid]
    To: <sip:user-a@ims.example.org>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    Contact: <sip:user-a@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;expires=600000
    [authentication username=user-a@ims.example.org password=secret]
    Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <label id="registered"/>
  <pause milliseconds="60000"/>
</scenario>
