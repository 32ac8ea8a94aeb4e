<?xml version="1.0" encoding="UTF-8"?>
<!-- SIPp as another phone in the lab. It tries to register for telephony, and must be refused. -->
<scenario name="another phone">
  <send retrans="500"><![CDATA[
    REGISTER sip:ims.mnc001.mcc001.3gppnetwork.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:001010000000002@ims.mnc001.mcc001.3gppnetwork.org>;tag=[pid]
    To: <sip:001010000000002@ims.mnc001.mcc001.3gppnetwork.org>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:001010000000002@[local_ip]:[local_port]>;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";+g.3gpp.smsip
    Expires: 600000
    Content-Length: 0

  ]]></send>
  <recv response="403"/>
</scenario>
