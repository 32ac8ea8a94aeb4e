<?xml version="1.0" encoding="UTF-8"?><!-- TS 36.579-1 table 5.5.8.7-1 -->
<mcvideo-user-profile xmlns="urn:3gpp:ns:mcvideo:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy" XUI-URI="{{.UserA}}" user-profile-index="42">
 <Status>true</Status>
 <ProfileName>mcvideo-user-profile-42.xml</ProfileName>
 <Common index="0">
  <MCVideoUserID index="0">
   <uri-entry>{{.UserA}}</uri-entry>
  </MCVideoUserID>
  <UserAlias>
   <alias-entry>mcvideo-user-A-alias</alias-entry>
  </UserAlias>
  <ParticipantType>first responder</ParticipantType>
  <MissionCriticalOrganization>{{.Domain}}</MissionCriticalOrganization>
  <PrivateCall>
   <PrivateCallList>
    <PrivateCallOnNetwork>
     <PrivateCallURI index="0">
      <uri-entry>{{.UserB}}</uri-entry>
      <display-name>User B Name</display-name>
     </PrivateCallURI>
     <PrivateCallKMSURI>
      <PrivateCallKMSURI>
       <uri-entry/>
      </PrivateCallKMSURI>
     </PrivateCallKMSURI>
    </PrivateCallOnNetwork>
    <PrivateCallOnNetwork>
     <PrivateCallURI index="1">
      <uri-entry>{{.UserC}}</uri-entry>
      <display-name>User C Name</display-name>
     </PrivateCallURI>
     <PrivateCallKMSURI>
      <PrivateCallKMSURI>
       <uri-entry/>
      </PrivateCallKMSURI>
     </PrivateCallKMSURI>
    </PrivateCallOnNetwork>
   </PrivateCallList>
   <EmergencyCall>
    <MCVideoPrivateRecipient>
     <entry entry-info="UsePreConfigured" index="0">
      <uri-entry>{{.UserB}}</uri-entry>
      <display-name>User B Name</display-name>
     </entry>
     <ProSeUserID-entry index="0">
      <DiscoveryGroupID>123456</DiscoveryGroupID>
      <User-Info-ID>555555555555</User-Info-ID>
     </ProSeUserID-entry>
    </MCVideoPrivateRecipient>
   </EmergencyCall>
  </PrivateCall>
  <MCVideo-group-call>
   <MaxSimultaneousCallsN6>3</MaxSimultaneousCallsN6>
   <EmergencyCall>
    <MCVideoGroupInitiation>
     <entry entry-info="UseCurrentlySelectedGroup" index="0">
      <uri-entry>{{.GroupA}}</uri-entry>
      <display-name>mcvideo-group-A-name</display-name>
     </entry>
    </MCVideoGroupInitiation>
   </EmergencyCall>
   <ImminentPerilCall>
    <MCVideoGroupInitiation>
     <entry entry-info="UseCurrentlySelectedGroup" index="0">
      <uri-entry>{{.GroupA}}</uri-entry>
      <display-name>mcvideo-group-A-name</display-name>
     </entry>
    </MCVideoGroupInitiation>
   </ImminentPerilCall>
   <EmergencyAlert>
    <entry entry-info="UseCurrentlySelectedGroup" index="0">
     <uri-entry>{{.GroupA}}</uri-entry>
     <display-name>mcvideo-group-A-name</display-name>
    </entry>
   </EmergencyAlert>
   <Priority>10</Priority>
  </MCVideo-group-call>
 </Common>
 <OnNetwork index="1">
  <MCVideoGroupInfo>
   <MCVideo-Group-ID>
    <uri-entry>{{.GroupA}}</uri-entry>
   </MCVideo-Group-ID>
   <GMS-Serv-Id>
    <uri-entry>{{.GMS}}</uri-entry>
   </GMS-Serv-Id>
   <IdMS-Token-Endpoint>
    <uri-entry>{{.TokenEndpoint}}</uri-entry>
   </IdMS-Token-Endpoint>
   <RelativePresentationPriority>7</RelativePresentationPriority>
   <GroupKMSURI>
    <uri-entry>{{.KMS}}</uri-entry>
   </GroupKMSURI>
  </MCVideoGroupInfo>
  <MaxAffiliationsN2>10</MaxAffiliationsN2>
  <PrivateEmergencyAlert>
   <entry entry-info="UsePreConfigured" index="0">
    <uri-entry>{{.UserB}}</uri-entry>
    <display-name>User B Name</display-name>
   </entry>
  </PrivateEmergencyAlert>
  <RemoteGroupSelectionURIList>
   <entry index="0">
    <uri-entry>{{.UserA}}</uri-entry>
   </entry>
   <entry index="1">
    <uri-entry>{{.UserB}}</uri-entry>
   </entry>
   <entry index="2">
    <uri-entry>{{.UserC}}</uri-entry>
   </entry>
  </RemoteGroupSelectionURIList>
 </OnNetwork>
 <cp:ruleset>
  <cp:rule id="rule1">
   <cp:actions>
    <allow-presence-status>true</allow-presence-status>
    <allow-request-presence>true</allow-request-presence>
    <allow-query-availability-for-private-calls>true</allow-query-availability-for-private-calls>
    <allow-enable-disable-user>true</allow-enable-disable-user>
    <allow-enable-disable-UE>true</allow-enable-disable-UE>
    <allow-private-call>true</allow-private-call>
    <allow-manual-commencement>true</allow-manual-commencement>
    <allow-automatic-commencement>{{.AllowAutomatic}}</allow-automatic-commencement>
    <allow-force-auto-answer>true</allow-force-auto-answer>
    <allow-failure-restriction>true</allow-failure-restriction>
    <allow-emergency-group-call>true</allow-emergency-group-call>
    <allow-emergency-private-call>true</allow-emergency-private-call>
    <allow-cancel-group-emergency>true</allow-cancel-group-emergency>
    <allow-cancel-private-emergency-call>true</allow-cancel-private-emergency-call>
    <allow-imminent-peril-call>true</allow-imminent-peril-call>
    <allow-cancel-imminent-peril>true</allow-cancel-imminent-peril>
    <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
    <allow-cancel-emergency-alert>true</allow-cancel-emergency-alert>
    <allow-private-call-media-protection>{{.ProtectMedia}}</allow-private-call-media-protection>
    <allow-request-affiliated-groups>true</allow-request-affiliated-groups>
    <allow-request-to-affiliate-other-users>true</allow-request-to-affiliate-other-users>
    <allow-recommend-to-affiliate-other-users>true</allow-recommend-to-affiliate-other-users>
    <allow-private-call-to-any-user>true</allow-private-call-to-any-user>
    <allow-regroup>true</allow-regroup>
    <allow-private-call-participation>true</allow-private-call-participation>
    <allow-revoke-transmit>true</allow-revoke-transmit>
    <allow-create-group-broadcast-group>true</allow-create-group-broadcast-group>
    <allow-create-user-broadcast-group>true</allow-create-user-broadcast-group>
    <anyExt>
     <allow-request-remote-initiated-ambient-viewing>true</allow-request-remote-initiated-ambient-viewing>
     <allow-request-locally-initiated-ambient-viewing>true</allow-request-locally-initiated-ambient-viewing>
    </anyExt>
   </cp:actions>
  </cp:rule>
 </cp:ruleset>
</mcvideo-user-profile>
