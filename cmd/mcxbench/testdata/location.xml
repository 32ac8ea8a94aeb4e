<?xml version="1.0" encoding="UTF-8"?>
<!-- Answers each MESSAGE, and a location request also with a report of [mc]. [suffix] spoils the ReportID. -->
<scenario name="location">
  <Global variables="affiliating"/>
  <recv request="MESSAGE">
    <action>
      <ereg regexp="RequestId=.([0-9]+)" search_in="body" check_it="false" assign_to="asked,id"/>
    </action>
  </recv>
  <label id="hold"/>
  <pause milliseconds="5"/>
  <nop><action><test assign_to="held" variable="affiliating" compare="equal" value="1"/></action></nop>
  <nop test="held" next="hold"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:];tag=[pid]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
  <nop test="asked" next="report"/>
  <nop next="done"/>
  <label id="report"/>
  <send retrans="500"><![CDATA[
    MESSAGE sip:participating-[mc]-function-A@example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=z9hG4bK-report-[$id]
    Max-Forwards: 70
    From: <sip:user-a@ims.example.org>;tag=[pid]
    To: <sip:participating-[mc]-function-A@example.org>
    Call-ID: report///[call_id]
    CSeq: 1 MESSAGE
    Accept-Contact: *;+g.3gpp.[mc];require;explicit
    Content-Type: application/vnd.3gpp.[mc]-location-info+xml
    Content-Length: [len]

    <?xml version="1.0" encoding="UTF-8"?>
    <l:location-info xmlns:l="urn:3gpp:ns:[mc]LocationInfo:1.0">
    <l:Report ReportID="[$id][suffix]" ReportType="NonEmergency"><l:CurrentLocation>
    <l:CurrentServingEcgi type="Normal"><l:Ecgi>0010010000000000000000000100000000</l:Ecgi></l:CurrentServingEcgi>
    <l:NeighbouringEcgi type="Normal"><l:Ecgi>0010010000000000000000000100000010</l:Ecgi></l:NeighbouringEcgi>
    <l:MbmsSaId type="Normal"><l:SaId>1</l:SaId></l:MbmsSaId>
    <l:MbsfnArea type="Normal"><l:MbsfnAreaId>1</l:MbsfnAreaId></l:MbsfnArea>
    <l:CurrentCoordinate>
    <l:longitude type="Normal"><l:threebytes>6510105</l:threebytes></l:longitude>
    <l:latitude type="Normal"><l:threebytes>3326501</l:threebytes></l:latitude>
    </l:CurrentCoordinate>
    </l:CurrentLocation></l:Report></l:location-info>
  ]]></send>
  <recv response="200"/>
  <label id="done"/>
  <nop/>
</scenario>
