<?xml version="1.0" encoding="UTF-8"?><!-- TS 36.579-1 table 5.5.7.1-1 -->
<group xmlns="urn:oma:xml:poc:list-service" xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:oxe="urn:oma:xml:xdm:extensions" xmlns:mcpttgi="urn:3gpp:ns:mcpttGroupInfo:1.0">
 <list-service uri="{{.GroupA}}">
  <display-name>mcptt-group-A-name</display-name>
  <list>
   <entry uri="{{.UserA}}">
    <mcpttgi:user-priority>3</mcpttgi:user-priority>
    <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
    <mcpttgi:multi-talker-allowed/>
   </entry>
   <entry uri="{{.UserB}}">
    <mcpttgi:user-priority>2</mcpttgi:user-priority>
    <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
    <mcpttgi:multi-talker-allowed/>
   </entry>
   <entry uri="{{.UserC}}">
    <mcpttgi:user-priority>1</mcpttgi:user-priority>
    <mcpttgi:participant-type>first responder</mcpttgi:participant-type>
    <mcpttgi:multi-talker-allowed/>
   </entry>
  </list>
  <cp:ruleset>
   <cp:rule id="rule1">
    <cp:actions>
     <mcpttgi:on-network-allow-getting-member-list>true</mcpttgi:on-network-allow-getting-member-list>
     <allow-initiate-conference>true</allow-initiate-conference>
     <join-handling>true</join-handling>
     <mcpttgi:allow-MCPTT-emergency-call>true</mcpttgi:allow-MCPTT-emergency-call>
     <mcpttgi:allow-imminent-peril-call>true</mcpttgi:allow-imminent-peril-call>
     <mcpttgi:allow-MCPTT-emergency-alert>true</mcpttgi:allow-MCPTT-emergency-alert>
     <mcpttgi:on-network-allow-getting-affiliation-list>true</mcpttgi:on-network-allow-getting-affiliation-list>
     <mcpttgi:on-network-allow-conference-state>true</mcpttgi:on-network-allow-conference-state>
    </cp:actions>
   </cp:rule>
  </cp:ruleset>
  <oxe:supported-services>
   <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt">
    <oxe:group-media>
     <mcpttgi:mcptt-speech/>
    </oxe:group-media>
   </oxe:service>
  </oxe:supported-services>
  <mcpttgi:owner>{{.Domain}}</mcpttgi:owner>
  <mcpttgi:preferred-voice-encodings>
   <mcpttgi:encoding name="AMR-WB"/>
  </mcpttgi:preferred-voice-encodings>
  <mcpttgi:level-within-group-hierarchy>0</mcpttgi:level-within-group-hierarchy>
  <mcpttgi:level-within-user-hierarchy>0</mcpttgi:level-within-user-hierarchy>
  <mcpttgi:on-network-invite-members>{{not .Chat}}</mcpttgi:on-network-invite-members>
  <mcpttgi:protect-media>{{.ProtectMedia}}</mcpttgi:protect-media>
  <mcpttgi:protect-floor-control-signalling>true</mcpttgi:protect-floor-control-signalling>
  <mcpttgi:multi-talker-control>{{.MultiTalker}}</mcpttgi:multi-talker-control>
  <mcpttgi:max-number-simultaneous-talkers>{{if .MultiTalker}}2{{else}}1{{end}}</mcpttgi:max-number-simultaneous-talkers>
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
