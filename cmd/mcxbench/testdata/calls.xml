<?xml version="1.0" encoding="UTF-8"?>
<!-- Answers a MESSAGE; or takes a call of the SS and, when that has ended, makes one. -->
<scenario name="calls">
  <Global variables="affiliating"/>
  <recv request="MESSAGE" optional="true" next="message"/>
  <recv request="INVITE"/>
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
    m=application [local_port] udp MCVideo
    a=fmtp:MCVideo mc_queueing;mc_priority=5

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
    CSeq: [invite_seq] INVITE
    Contact: <sip:user-a@[local_ip]:[local_port]>;+g.3gpp.mcvideo;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo";audio;video
    Supported: timer
    Session-Expires: 1800
    Accept: application/sdp, application/vnd.3gpp.mcvideo-info+xml
    Accept-Contact: *;+g.3gpp.mcvideo;require;explicit
    Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcvideo";require;explicit
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcvideo
    Answer-Mode: Auto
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
    m=application [local_port] udp MCVideo
    a=fmtp:MCVideo mc_queueing;mc_granted;mc_implicit_request

    --b
    Content-Type: application/vnd.3gpp.mcvideo-info+xml

    <mcvideoinfo xmlns="urn:3gpp:ns:mcvideoInfo:1.0"><mcvideo-Params>
    <session-type>prearranged</session-type>
    <mcvideo-request-uri type="Normal"><mcvideoURI>sip:mcvideo-group-a@example.org</mcvideoURI></mcvideo-request-uri>
    <mcvideo-client-id type="Normal"><mcvideoString>urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6</mcvideoString></mcvideo-client-id>
    </mcvideo-Params></mcvideoinfo>
    --b--
  ]]></send>
  <recv response="100"/>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="mc_granted" search_in="body" check_it="true" assign_to="granted"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-ack
    [routes]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=co[pid]
    Call-ID: co///[call_id]
    [last_To:]
    CSeq: [invite_seq] ACK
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
    CSeq: [bye_seq] BYE
    Content-Length: 0

  ]]></send>
  <recv response="200" next="done"/>
  <label id="message"/>
  <label id="hold"/>
  <pause milliseconds="5"/>
  <nop><action><test assign_to="held" variable="affiliating" compare="equal" value="1"/></action></nop>
  <nop test="held" next="hold"/>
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
  <Reference variables="granted"/>
</scenario>
