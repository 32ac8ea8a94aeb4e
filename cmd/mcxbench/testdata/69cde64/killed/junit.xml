<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
 <testsuite name="mcxbench on lab (virtual)" tests="2" failures="0" errors="0" skipped="0" time="24.540" timestamp="2026-12-21T03:31:36">
  <properties>
   <property name="bench" value="lab"></property>
   <property name="virtual" value="true"></property>
   <property name="cells" value="Rohde&amp;Schwarz,CMW,virtual,mcxbench"></property>
   <property name="gnss" value="Rohde&amp;Schwarz,SMBV100B,virtual,mcxbench"></property>
   <property name="handset" value="mcxbench,virtual handset,7,001010000000008"></property>
  </properties>
  <testcase name="own/walk" classname="own" time="21.650">
   <system-out>A walk into an area&#xA;step preamble: pass&#xA;step after preamble: pass&#xA;step after preamble: pass&#xA;step after preamble: pass&#xA;step 1: pass&#xA;step postamble: pass&#xA;purpose 1: pass&#xA;deviation: ims.ipsec=false: SIP is not protected&#xA;deviation: mcx.bootstrap=preshared: no sign-in, key management or documents</system-out>
  </testcase>
  <testcase name="mcptt/6.3.2-update" classname="mcptt" time="2.890">
   <system-out>On-demand location information request, with an Update&#xA;step preamble: pass&#xA;step 1: pass&#xA;step 2: pass&#xA;step 3: pass&#xA;step 4: pass&#xA;step 5: pass&#xA;step 6: pass&#xA;step after 6: pass&#xA;step postamble: pass&#xA;purpose 1: pass&#xA;deviation: ims.ipsec=false: SIP is not protected&#xA;deviation: mcx.bootstrap=preshared: no sign-in, key management or documents&#xA;deviation: MbmsSaId is not demanded: the cells of this bench give the handset none&#xA;deviation: MbsfnArea is not demanded: the cells of this bench give the handset none</system-out>
  </testcase>
 </testsuite>
</testsuites>
