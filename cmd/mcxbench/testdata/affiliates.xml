<?xml version="1.0" encoding="UTF-8"?>
<!--
  SIPp as a client of [mc], which is mcptt or mcvideo. It registers, and then subscribes and affiliates
  without being asked, as TS 24.281 8.2.1.3 and 8.2.1.2 say. It checks what it is notified.
  While "affiliating" is set, the out-of-call scenario holds its answers, so that a case cannot end first.
-->
<scenario name="affiliates">
  <Global variables="affiliating"/>
  <nop><action><assign assign_to="affiliating" value="1"/></action></nop>
  <send retrans="500"><![CDATA[
    REGISTER sip:ims.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=[pid]
    To: <sip:user-a@ims.example.org>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:user-a@[local_ip]:[local_port]>;+g.3gpp.[mc];+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.[mc]";audio;video
    Expires: 600000
    Supported: path, timer
    Content-Length: 0

  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
    SUBSCRIBE sip:participating-[mc]-function-A@example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=s[pid]
    To: <sip:participating-[mc]-function-A@example.org>
    Call-ID: subscription///[call_id]
    CSeq: 1 SUBSCRIBE
    Contact: <sip:user-a@[local_ip]:[local_port]>
    Event: presence
    Accept: application/pidf+xml
    Expires: 4294967295
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.[mc]
    Content-Type: multipart/mixed;boundary=b
    Content-Length: [len]

    --b
    Content-Type: application/vnd.3gpp.[mc]-info+xml

    <[mc]info xmlns="urn:3gpp:ns:[mc]Info:1.0"><[mc]-Params>
    <[mc]-request-uri type="Normal"><[mc]URI>sip:[mc]-user-a@example.org</[mc]URI></[mc]-request-uri>
    </[mc]-Params></[mc]info>
    --b--
  ]]></send>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action><ereg regexp="active" search_in="hdr" header="Subscription-State:" check_it="true" assign_to="checked"/></action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <send retrans="500"><![CDATA[
    PUBLISH sip:participating-[mc]-function-A@example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=p[pid]
    To: <sip:participating-[mc]-function-A@example.org>
    Call-ID: publication///[call_id]
    CSeq: 1 PUBLISH
    Event: presence
    Accept: application/pidf+xml
    Expires: 4294967295
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.[mc]
    Content-Type: multipart/mixed;boundary=b
    Content-Length: [len]

    --b
    Content-Type: application/vnd.3gpp.[mc]-info+xml

    <[mc]info xmlns="urn:3gpp:ns:[mc]Info:1.0"><[mc]-Params>
    <[mc]-request-uri type="Normal"><[mc]URI>sip:[mc]-user-a@example.org</[mc]URI></[mc]-request-uri>
    </[mc]-Params></[mc]info>
    --b
    Content-Type: application/pidf+xml

    <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:pi="urn:3gpp:ns:[mc]PresInfo:1.0" entity="sip:[mc]-user-a@example.org">
    <tuple id="urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6">
    <status><pi:affiliation group="sip:[mc]-group-a@example.org"/></status>
    </tuple>
    <pi:p-id>by-sipp</pi:p-id>
    </presence>
    --b--
  ]]></send>
  <recv response="200">
    <action><ereg regexp="[^ ]" search_in="hdr" header="SIP-ETag:" check_it="true" assign_to="checked"/></action>
  </recv>
  <recv request="NOTIFY"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="group-a@example.org. status=.affiliated." search_in="body" check_it="true" assign_to="checked"/>
      <ereg regexp="p-id>by-sipp" search_in="body" check_it="true" assign_to="checked"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <nop><action><assign assign_to="affiliating" value="0"/></action></nop>
  <pause milliseconds="60000"/>
</scenario>
