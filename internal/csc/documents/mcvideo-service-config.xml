<?xml version="1.0" encoding="UTF-8"?><!-- TS 36.579-1 table 5.5.8.8-1 -->
<service-configuration-info xmlns="urn:3gpp:ns:mcvideoServiceConfig:1.0">
 <service-configuration-params domain="{{.Domain}}">
  <common>
   <min-length-alias>2</min-length-alias>
   <broadcast-group>
    <num-levels-group-hierarchy>1</num-levels-group-hierarchy>
    <num-levels-user-hierarchy>1</num-levels-user-hierarchy>
   </broadcast-group>
  </common>
  <on-network>
   <signalling-protection>
    <confidentiality-protection>{{.EncryptXML}}</confidentiality-protection>
    <integrity-protection>{{.SignXML}}</integrity-protection>
   </signalling-protection>
   <protection-between-mcvideo-servers>
    <allow-signalling-protection>true</allow-signalling-protection>
    <allow-transmission-control-protection>true</allow-transmission-control-protection>
   </protection-between-mcvideo-servers>
   <emergency-resource-priority>
    <resource-priority-namespace>{{.EmergencyPriority.Namespace}}</resource-priority-namespace>
    <resource-priority-priority>{{.EmergencyPriority.Priority}}</resource-priority-priority>
   </emergency-resource-priority>
   <imminent-peril-resource-priority>
    <resource-priority-namespace>{{.ImminentPerilPriority.Namespace}}</resource-priority-namespace>
    <resource-priority-priority>{{.ImminentPerilPriority.Priority}}</resource-priority-priority>
   </imminent-peril-resource-priority>
   <normal-resource-priority>
    <resource-priority-namespace>{{.NormalPriority.Namespace}}</resource-priority-namespace>
    <resource-priority-priority>{{.NormalPriority.Priority}}</resource-priority-priority>
   </normal-resource-priority>
  </on-network>
 </service-configuration-params>
</service-configuration-info>
