<?xml version="1.0" encoding="UTF-8"?><!-- TS 36.579-1 table 5.5.7.2-1 -->
<group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">
 <list-service uri="{{.GroupA}}">
  <display-name>mcvideo-group-A-name</display-name>
  <list>
   <entry uri="{{.UserA}}">
    <mcpttgi:user-priority>3</mcpttgi:user-priority>
    <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
    <mcpttgi:mcvideo-mcvideo-id uri="{{.UserA}}"/>
   </entry>
   <entry uri="{{.UserB}}">
    <mcpttgi:user-priority>2</mcpttgi:user-priority>
    <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
    <mcpttgi:mcvideo-mcvideo-id uri="{{.UserB}}"/>
   </entry>
   <entry uri="{{.UserC}}">
    <mcpttgi:user-priority>1</mcpttgi:user-priority>
    <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
    <mcpttgi:mcvideo-mcvideo-id uri="{{.UserC}}"/>
   </entry>
  </list>
  <cp:ruleset>
   <cp:rule id="rule1">
    <cp:actions>
     <mcpttgi:on-network-allow-getting-member-list>true</mcpttgi:on-network-allow-getting-member-list>
     <mcpttgi:mcvideo-allow-emergency-call>true</mcpttgi:mcvideo-allow-emergency-call>
     <mcpttgi:mcvideo-allow-emergency-alert>true</mcpttgi:mcvideo-allow-emergency-alert>
     <mcpttgi:mcvideo-allow-imminent-peril-call>true</mcpttgi:mcvideo-allow-imminent-peril-call>
     <mcpttgi:mcvideo-on-network-allow-conference-state>true</mcpttgi:mcvideo-on-network-allow-conference-state>
     <mcpttgi:mcvideo-on-network-allow-getting-affiliation-list>true</mcpttgi:mcvideo-on-network-allow-getting-affiliation-list>
    </cp:actions>
   </cp:rule>
  </cp:ruleset>
  <oxe:supported-services>
   <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcvideo">
    <oxe:group-media>
     <mcpttgi:mcvideo-video-media/>
    </oxe:group-media>
   </oxe:service>
  </oxe:supported-services>
  <mcpttgi:owner>{{.Domain}}</mcpttgi:owner>
  <mcpttgi:level-within-group-hierarchy>0</mcpttgi:level-within-group-hierarchy>
  <mcpttgi:level-within-user-hierarchy>0</mcpttgi:level-within-user-hierarchy>
  <mcpttgi:mcvideo-on-network-invite-members>{{not .Chat}}</mcpttgi:mcvideo-on-network-invite-members>
  <mcpttgi:mcvideo-on-network-maximum-duration>PT1800S</mcpttgi:mcvideo-on-network-maximum-duration>
  <mcpttgi:mcvideo-protect-media>{{.ProtectMedia}}</mcpttgi:mcvideo-protect-media>
  <mcpttgi:mcvideo-protect-transmission-control>{{.ProtectMedia}}</mcpttgi:mcvideo-protect-transmission-control>
  <mcpttgi:mcvideo-urgent-real-time-video-mode>true</mcpttgi:mcvideo-urgent-real-time-video-mode>
  <mcpttgi:mcvideo-non-urgent-real-time-video-mode>true</mcpttgi:mcvideo-non-urgent-real-time-video-mode>
  <mcpttgi:mcvideo-non-real-time-video-mode>true</mcpttgi:mcvideo-non-real-time-video-mode>
  <mcpttgi:mcvideo-active-real-time-video-mode>non-urgent-real-time</mcpttgi:mcvideo-active-real-time-video-mode>
  <mcpttgi:mcvideo-maximum-simultaneous-mcvideo-transmitting-group-members>1</mcpttgi:mcvideo-maximum-simultaneous-mcvideo-transmitting-group-members>
  <mcpttgi:mcvideo-on-network-minimum-number-to-start>1</mcpttgi:mcvideo-on-network-minimum-number-to-start>
  <mcpttgi:mcvideo-on-network-group-priority>1</mcpttgi:mcvideo-on-network-group-priority>
{{- if .Regrouped}}
  <mcpttgi:on-network-regrouped temporary-MCPTT-group-ID="{{.GroupT}}" temporary-MCPTT-group-requestor="{{.Requestor}}">
   <mcpttgi:constituent-MCPTT-group-IDs>
    <mcpttgi:constituent-MCPTT-group-ID>{{.GroupA}}</mcpttgi:constituent-MCPTT-group-ID>
    <mcpttgi:constituent-MCPTT-group-ID>{{.GroupB}}</mcpttgi:constituent-MCPTT-group-ID>
   </mcpttgi:constituent-MCPTT-group-IDs>
   <mcpttgi:protect-media>true</mcpttgi:protect-media>
   <mcpttgi:protect-floor-control-signalling>true</mcpttgi:protect-floor-control-signalling>
  </mcpttgi:on-network-regrouped>
{{- end}}
 </list-service>
</group>
