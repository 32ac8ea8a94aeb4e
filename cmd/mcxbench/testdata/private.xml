<?xml version="1.0" encoding="UTF-8"?>
<!-- Answers a MESSAGE; or takes a full duplex private call and, when that has ended, makes a manual one. -->
<scenario name="private">
  <recv request="MESSAGE" optional="true" next="message"/>
  <recv request="INVITE">
    <action>
      <ereg regexp="session-type.private./" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="sip:mcvideo-user-b@example.org" search_in="body" check_it="true" assign_to="seen"/>
      <ereg regexp="m=application" search_in="body" check_it_inverse="true" assign_to="seen"/>
      <ereg regexp="Auto" search_in="hdr" header="Answer-Mode:" check_it="true" assign_to="seen"/>
    </action>
  </recv>
  <send retrans="500"><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_Call-ID:]
    [last_CSeq:]
    [last_To:];tag=[pid]
    [last_Record-Route:]
    Contact: <sip:user-a@[local_ip]:[local_port]>;+g.3gpp.mcvideo;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo";audio;video
    Require: timer
    Session-Expires: 1800;refresher=uas
    Content-Type: multipart/mixed;boundary=b
    Content-Length: [len]

    --b
    Content-Type: application/sdp

    v=0
    o=sipp 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    b=AS:352
    t=0 0
    m=audio [media_port] RTP/AVP 99
    i=audio component of MCVideo
    b=AS:37
    a=rtpmap:99 AMR-WB/16000
    a=fmtp:99 mode-change-capability=2;max-red=0
    a=ptime:20
    a=maxptime:240
    m=video [media_port+2] RTP/AVPF 100
    i=video component of MCVideo
    b=AS:315
    a=rtpmap:100 H264/90000
    a=fmtp:100 packetization-mode=0;profile-level-id=42e00c

    --b
    Content-Type: application/vnd.3gpp.mcvideo-info+xml

    <mcvideoinfo xmlns="urn:3gpp:ns:mcvideoInfo:1.0"><mcvideo-Params/></mcvideoinfo>
    --b--
  ]]></send>
  <recv request="ACK"/>
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_Call-ID:]
    [last_CSeq:]
    [last_To:]
    Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
    INVITE sip:mcvideo-server-A@example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-invite
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=co[pid]
    Call-ID: co///[call_id]
    To: <sip:mcvideo-server-A@example.org>
    CSeq: 1 INVITE
    Contact: <sip:user-a@[local_ip]:[local_port]>;+g.3gpp.mcvideo;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo";audio;video
    Supported: timer
    Session-Expires: 1800
    Accept: application/sdp, application/vnd.3gpp.mcvideo-info+xml
    Accept-Contact: *;+g.3gpp.mcvideo;require;explicit
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo";require;explicit
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcvideo
    Answer-Mode: Manual
    Content-Type: multipart/mixed;boundary=b
    Content-Length: [len]

    --b
    Content-Type: application/sdp

    v=0
    o=sipp 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    b=AS:352
    t=0 0
    m=audio [media_port] RTP/AVP 99
    i=audio component of MCVideo
    b=AS:37
    a=rtpmap:99 AMR-WB/16000
    a=fmtp:99 mode-change-capability=2;max-red=0
    a=ptime:20
    a=maxptime:240
    m=video [media_port+2] RTP/AVPF 100
    i=video component of MCVideo
    b=AS:315
    a=rtpmap:100 H264/90000
    a=fmtp:100 packetization-mode=0;profile-level-id=42e00c

    --b
    Content-Type: application/vnd.3gpp.mcvideo-info+xml

    <mcvideoinfo xmlns="urn:3gpp:ns:mcvideoInfo:1.0"><mcvideo-Params>
    <session-type>private</session-type>
    </mcvideo-Params></mcvideoinfo>
    --b
    Content-Type: application/resource-lists+xml
    Content-Disposition: recipient-list

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">
    <list><entry uri="sip:mcvideo-[called]@example.org"/></list>
    </resource-lists>
    --b--
  ]]></send>
  <recv response="100"/>
  <recv response="180"/>
  <recv response="200" rrs="true"/>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-ack
    [routes]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=co[pid]
    Call-ID: co///[call_id]
    [last_To:]
    CSeq: 1 ACK
    Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-bye
    [routes]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=co[pid]
    Call-ID: co///[call_id]
    [last_To:]
    CSeq: 2 BYE
    Content-Length: 0

  ]]></send>
  <recv response="200" next="done"/>
  <label id="message"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_Call-ID:]
    [last_CSeq:]
    [last_To:];tag=[pid]
    Content-Length: 0

  ]]></send>
  <label id="done"/>
  <nop/>
  <Reference variables="seen"/>
</scenario>
