<?xml version="1.0" encoding="UTF-8"?><!-- TS 36.579-1 table 5.5.8.3-1 -->
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy" XUI-URI="{{.UserA}}" user-profile-index="49">
 <Status>true</Status>
 <ProfileName>mcptt-user-profile-49.xml</ProfileName>
 <Common index="0">
  <MCPTTUserID index="0">
   <uri-entry>{{.UserA}}</uri-entry>
  </MCPTTUserID>
  <UserAlias>
   <alias-entry>mcptt-user-A-alias</alias-entry>
  </UserAlias>
  <ParticipantType>first responder</ParticipantType>
  <MissionCriticalOrganization>{{.Domain}}</MissionCriticalOrganization>
  <PrivateCall>
   <PrivateCallList>
    <PrivateCallURI index="0">
     <uri-entry>{{.UserB}}</uri-entry>
     <display-name>User B Name</display-name>
    </PrivateCallURI>
    <PrivateCallURI index="1">
     <uri-entry>{{.UserC}}</uri-entry>
     <display-name>User C Name</display-name>
    </PrivateCallURI>
   </PrivateCallList>
   <EmergencyCall>
    <MCPTTPrivateRecipient>
     <entry entry-info="UsePreConfigured" index="0">
      <uri-entry>{{.UserB}}</uri-entry>
      <display-name>User B Name</display-name>
     </entry>
     <ProSeUserID-entry index="0">
      <DiscoveryGroupID>123456</DiscoveryGroupID>
      <User-Info-ID>555555555555</User-Info-ID>
     </ProSeUserID-entry>
    </MCPTTPrivateRecipient>
   </EmergencyCall>
  </PrivateCall>
  <MCPTT-group-call>
   <MaxSimultaneousCallsN6>3</MaxSimultaneousCallsN6>
   <EmergencyCall>
    <MCPTTGroupInitiation>
     <entry entry-info="UseCurrentlySelectedGroup" index="0">
      <uri-entry>{{.GroupA}}</uri-entry>
      <display-name>mcptt-group-A-name</display-name>
     </entry>
    </MCPTTGroupInitiation>
   </EmergencyCall>
   <ImminentPerilCall>
    <MCPTTGroupInitiation>
     <entry entry-info="UseCurrentlySelectedGroup" index="0">
      <uri-entry>{{.GroupA}}</uri-entry>
      <display-name>mcptt-group-A-name</display-name>
     </entry>
    </MCPTTGroupInitiation>
   </ImminentPerilCall>
   <EmergencyAlert>
    <entry entry-info="UseCurrentlySelectedGroup" index="0">
     <uri-entry>{{.GroupA}}</uri-entry>
     <display-name>mcptt-group-A-name</display-name>
    </entry>
   </EmergencyAlert>
   <Priority>10</Priority>
  </MCPTT-group-call>
 </Common>
 <OnNetwork index="0">
  <MCPTTGroupInfo>
   <entry index="0">
    <uri-entry>{{.GroupA}}</uri-entry>
    <display-name>mcptt-group-A-name</display-name>
   </entry>
  </MCPTTGroupInfo>
  <MaxAffiliationsN2>20</MaxAffiliationsN2>
  <MaxSimultaneousTransmissionsN7>20</MaxSimultaneousTransmissionsN7>
  <ImplicitAffiliations>
   <entry index="0">
    <uri-entry>{{.GroupA}}</uri-entry>
    <display-name>mcptt-group-A-name</display-name>
   </entry>
  </ImplicitAffiliations>
  <PrivateEmergencyAlert>
   <entry entry-info="UsePreConfigured" index="0">
    <uri-entry>{{.UserB}}</uri-entry>
    <display-name>User B Name</display-name>
   </entry>
  </PrivateEmergencyAlert>
  <anyExt>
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
   <FunctionalAliasList>
    <entry index="0">
     <uri-entry>sip:mcptt-FA-A-id@{{.Domain}}</uri-entry>
     <anyExt>
      <LocationCriteriaForActivation>
       <EnterSpecificArea>
        <EllipsoidArcArea>
         <Center>
          <Longitude>6510401</Longitude>
          <Latitude>3331608</Latitude>
         </Center>
         <Radius>10</Radius>
         <OffsetAngle>0</OffsetAngle>
         <IncludedAngle>179</IncludedAngle>
        </EllipsoidArcArea>
       </EnterSpecificArea>
       <ExitSpecificArea>
        <EllipsoidArcArea>
         <Center>
          <Longitude>6510349</Longitude>
          <Latitude>3331608</Latitude>
         </Center>
         <Radius>10</Radius>
         <OffsetAngle>0</OffsetAngle>
         <IncludedAngle>179</IncludedAngle>
        </EllipsoidArcArea>
       </ExitSpecificArea>
      </LocationCriteriaForActivation>
      <LocationCriteriaForDeactivation>
       <EnterSpecificArea>
        <EllipsoidArcArea>
         <Center>
          <Longitude>6510349</Longitude>
          <Latitude>3331608</Latitude>
         </Center>
         <Radius>10</Radius>
         <OffsetAngle>0</OffsetAngle>
         <IncludedAngle>179</IncludedAngle>
        </EllipsoidArcArea>
       </EnterSpecificArea>
       <ExitSpecificArea>
        <EllipsoidArcArea>
         <Center>
          <Longitude>6510401</Longitude>
          <Latitude>3331608</Latitude>
         </Center>
         <Radius>10</Radius>
         <OffsetAngle>0</OffsetAngle>
         <IncludedAngle>179</IncludedAngle>
        </EllipsoidArcArea>
       </ExitSpecificArea>
      </LocationCriteriaForDeactivation>
      <manual-deactivation-not-allowed-if-location-criteria-met>false</manual-deactivation-not-allowed-if-location-criteria-met>
     </anyExt>
    </entry>
   </FunctionalAliasList>
  </anyExt>
 </OnNetwork>
 <cp:ruleset>
  <cp:rule id="rule1">
   <cp:actions>
    <allow-create-delete-user-alias>true</allow-create-delete-user-alias>
    <allow-private-call>true</allow-private-call>
    <allow-private-call-to-any-user>true</allow-private-call-to-any-user>
    <allow-manual-commencement>true</allow-manual-commencement>
    <allow-automatic-commencement>{{.AllowAutomatic}}</allow-automatic-commencement>
    <allow-force-auto-answer>true</allow-force-auto-answer>
    <allow-failure-restriction>false</allow-failure-restriction>
    <allow-private-call-media-protection>{{.ProtectMedia}}</allow-private-call-media-protection>
    <allow-private-call-floor-control-protection>true</allow-private-call-floor-control-protection>
    <allow-emergency-private-call>true</allow-emergency-private-call>
    <allow-cancel-private-emergency-call>true</allow-cancel-private-emergency-call>
    <allow-emergency-group-call>true</allow-emergency-group-call>
    <allow-cancel-group-emergency>true</allow-cancel-group-emergency>
    <allow-imminent-peril-call>true</allow-imminent-peril-call>
    <allow-cancel-imminent-peril>true</allow-cancel-imminent-peril>
    <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
    <allow-cancel-emergency-alert>true</allow-cancel-emergency-alert>
    <allow-create-group-broadcast-group>true</allow-create-group-broadcast-group>
    <allow-create-user-broadcast-group>true</allow-create-user-broadcast-group>
    <allow-listen-both-overriding-and-overridden>false</allow-listen-both-overriding-and-overridden>
    <allow-transmit-during-override>false</allow-transmit-during-override>
    <allow-request-affiliated-groups>true</allow-request-affiliated-groups>
    <allow-request-to-affiliate-other-users>true</allow-request-to-affiliate-other-users>
    <allow-recommend-to-affiliate-other-users>true</allow-recommend-to-affiliate-other-users>
    <allow-regroup>true</allow-regroup>
    <allow-presence-status>true</allow-presence-status>
    <allow-request-presence>true</allow-request-presence>
    <allow-private-call-participation>true</allow-private-call-participation>
    <allow-override-of-transmission>true</allow-override-of-transmission>
    <anyExt>
     <allow-request-private-call-call-back>true</allow-request-private-call-call-back>
     <allow-cancel-private-call-call-back>true</allow-cancel-private-call-call-back>
     <allow-request-remote-initiated-ambient-listening>true</allow-request-remote-initiated-ambient-listening>
     <allow-request-locally-initiated-ambient-listening>true</allow-request-locally-initiated-ambient-listening>
     <allow-request-first-to-answer-call>true</allow-request-first-to-answer-call>
     <allow-request-remote-init-private-call>true</allow-request-remote-init-private-call>
     <allow-request-remote-init-group-call>true</allow-request-remote-init-group-call>
     <allow-query-functional-alias-other-user>true</allow-query-functional-alias-other-user>
     <allow-takeover-functional-alias-other-user>true</allow-takeover-functional-alias-other-user>
     <allow-location-info-when-talking>false</allow-location-info-when-talking>
    </anyExt>
   </cp:actions>
  </cp:rule>
 </cp:ruleset>
</mcptt-user-profile>
