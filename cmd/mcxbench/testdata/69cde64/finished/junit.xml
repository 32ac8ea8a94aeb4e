<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
 <testsuite name="mcxbench on lab (virtual)" tests="3" failures="1" errors="0" skipped="1" time="6.700" timestamp="2026-12-21T03:31:35">
  <properties>
   <property name="bench" value="lab"></property>
   <property name="virtual" value="true"></property>
   <property name="cells" value="Rohde&amp;Schwarz,CMW,virtual,mcxbench"></property>
   <property name="gnss" value="Rohde&amp;Schwarz,SMBV100B,virtual,mcxbench"></property>
   <property name="handset" value="mcxbench,virtual handset,virtual,001010000000008"></property>
  </properties>
  <testcase name="mcvideo/6.1.1.3" classname="mcvideo" time="5.000">
   <system-out>Pre-arranged group call, manual commencement, client originated&#xA;step preamble: pass&#xA;step 1: pass&#xA;step 2: pass&#xA;step 8: pass&#xA;step 9: pass&#xA;step 10: pass&#xA;step 14A: pass&#xA;step 15: pass&#xA;step postamble: pass&#xA;purpose 1: pass&#xA;purpose 2: pass&#xA;purpose 3: pass&#xA;deviation: ims.ipsec=false: SIP is not protected</system-out>
  </testcase>
  <testcase name="mcptt/6.3.2-update" classname="mcptt" time="1.700">
   <failure type="fail" message="step 3: ReportID: got &#34;0&#34;, want &#34;1&#34; (TS 24.379 13.3.4.2)"></failure>
   <system-out>On-demand location information request, with an Update&#xA;step preamble: pass&#xA;step 1: pass&#xA;step 2: pass&#xA;step 3: fail ReportID: got &#34;0&#34;, want &#34;1&#34; (TS 24.379 13.3.4.2)&#xA;step postamble: pass&#xA;purpose 1: fail&#xA;deviation: ims.ipsec=false: SIP is not protected&#xA;deviation: this bench has no second cell: the neighbour cell of the preamble is not on&#xA;deviation: NeighbouringEcgi is not demanded: the cells of this bench give the handset none&#xA;deviation: MbmsSaId is not demanded: the cells of this bench give the handset none&#xA;deviation: MbsfnArea is not demanded: the cells of this bench give the handset none</system-out>
  </testcase>
  <testcase name="mcvideo/6.9.2" classname="mcvideo" time="0.000">
   <skipped message="this bench lacks a GNSS generator (gnss.driver) that can move the receiver (gnss.move); a second cell (cells.driver, cells.second_cell, cells.cmw500.instances)"></skipped>
   <system-out>Report triggering&#xA;step preamble: skipped this bench lacks a GNSS generator (gnss.driver) that can move the receiver (gnss.move); a second cell (cells.driver, cells.second_cell, cells.cmw500.instances)&#xA;purpose 1: skipped&#xA;purpose 2: skipped&#xA;purpose 3: skipped&#xA;deviation: ims.ipsec=false: SIP is not protected</system-out>
  </testcase>
 </testsuite>
</testsuites>
