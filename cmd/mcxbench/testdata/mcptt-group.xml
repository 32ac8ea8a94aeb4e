<?xml version="1.0" encoding="UTF-8"?>
<!-- An MCPTT client from TS 24.379 V16.13.0 and the TS 24.229 that it cites. Two things are here only because the tables
     of TS 36.579-1 ask for them: the info body of its 200, and the info type in the Accept of its INVITE.
     It answers a MESSAGE; or takes a pre-arranged group call and, when that has ended, makes one. -->
<scenario name="mcptt-group">
  <recv request="MESSAGE" optional="true" next="message"/>
  <!-- 10.1.1.2.1.2, and what the client needs of the INVITE -->
  <recv request="INVITE">
    <action>
      <ereg regexp="Auto" search_in="hdr" header="Answer-Mode:" check_it="true" assign_to="seen"/>
      <ereg regexp="isfocus" search_in="hdr" header="Contact:" check_it="true" assign_to="seen"/>
      <ereg regexp="session-type>prearranged" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="mcptt-calling-group-id" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="i=speech" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="m=application [0-9]+ udp MCPTT" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="([0-9]+) AMR-WB" search_in="body" check_it="true" assign_to="seen,amr"/>
    </action>
  </recv>
  <!-- 6.2.3.1.1, with the answer of 6.2.2 -->
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_Record-Route:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    Require: timer
    Contact: <sip:user-a@[local_ip]:[local_port]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";audio
    Session-Expires: 1800;refresher=uas
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/sdp

    v=0
    o=- 7 7 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    b=AS:41
    t=0 0
    m=audio [speech_port] RTP/AVP [$amr]
    i=speech
    b=AS:41
    b=RS:0
    b=RR:2000
    a=rtpmap:[$amr] AMR-WB/16000/1
    a=fmtp:[$amr] mode-change-capability=2; max-red=0
    a=ptime:20
    a=maxptime:240
    m=application [floor_port] udp MCPTT
    a=fmtp:MCPTT mc_queueing;mc_priority=3

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params/></mcpttinfo>
    --part--
  ]]></send>
  <recv request="ACK"/>
  <!-- 6.2.6 -->
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <!-- 10.1.1.2.1.1, with the offer of 6.2.1 and the implicit floor request of 6.4 -->
  <send retrans="500"><![CDATA[
    INVITE [psi] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-invite
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=co[pid]
    To: <[psi]>
    Call-ID: co///[call_id]
    CSeq: 41 INVITE
    Contact: <sip:user-a@[local_ip]:[local_port]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";audio
    Accept-Contact: *;+g.3gpp.mcptt;require;explicit
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
    Supported: timer
    Session-Expires: 1800
    P-Preferred-Identity: <sip:user-a@ims.example.org>
    Accept: application/sdp, application/3gpp-ims+xml, application/vnd.3gpp.mcptt-info+xml
    Content-Type: multipart/mixed;boundary=part
    Content-Length: [len]

    --part
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <?xml version="1.0" encoding="UTF-8"?>
    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <session-type>prearranged</session-type>
    <mcptt-request-uri type="Normal"><mcpttURI>sip:mcptt-[group]@example.org</mcpttURI></mcptt-request-uri>
    <mcptt-client-id type="Normal"><mcpttString>urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6</mcpttString></mcptt-client-id>
    </mcptt-Params></mcpttinfo>
    --part
    Content-Type: application/sdp

    v=0
    o=- 8 8 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    b=AS:41
    t=0 0
    m=audio [speech_port] RTP/AVP 104
    i=[title]
    b=AS:41
    b=RS:0
    b=RR:2000
    a=rtpmap:104 AMR-WB/16000/1
    a=fmtp:104 mode-change-capability=2; max-red=0
    a=ptime:20
    a=maxptime:240
    a=ssrc:305419896 cname:user-a@ims.example.org
    m=application [floor_port] udp MCPTT
    a=fmtp:MCPTT mc_queueing;mc_priority=3;mc_granted;mc_implicit_request

    --part--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="RTP/AVP 104" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="mc_granted" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="mc_ssrc=305419896" search_in="body" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-ack
    [routes]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=co[pid]
    [last_To:]
    Call-ID: co///[call_id]
    CSeq: 41 ACK
    Content-Length: 0

  ]]></send>
  <!-- 6.2.4.1: the Request-URI is the session identity, which was the Contact of the 200 -->
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-bye
    [routes]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=co[pid]
    [last_To:]
    Call-ID: co///[call_id]
    CSeq: 42 BYE
    Content-Length: 0

  ]]></send>
  <recv response="200" next="done"/>
  <label id="message"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <label id="done"/>
  <nop/>
  <Reference variables="seen"/>
</scenario>
