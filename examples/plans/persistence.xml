<?xml version="1.0" encoding="UTF-8"?>
<!-- What does guaranteed delivery cost? The ten tests of Ultra Messaging's um_perf, on this host, in some minutes. -->
<plan format="1" name="Persistence">
  <option name="sizes" value="700"/>
  <option name="find-max"/>
  <test command="throughput" name="1 streaming"/>
  <test command="throughput" name="2 one source-paced store">
    <option name="persist" value="source"/>
  </test>
  <test command="throughput" name="3 one receiver-paced store">
    <option name="persist" value="receiver"/>
  </test>
  <test command="throughput" name="4 quorum of three">
    <option name="persist" value="receiver"/>
    <option name="stores" value="3"/>
  </test>
  <test command="throughput" name="5 three topics, a store each">
    <option name="persist" value="receiver"/>
    <option name="topics" value="3"/>
  </test>
  <test command="throughput" name="6 three topics, streaming">
    <option name="topics" value="3"/>
  </test>
  <test command="throughput" name="7 one source-paced store, packed">
    <option name="persist" value="source"/>
    <option name="pack" value="2"/>
  </test>
  <test command="throughput" name="8 one receiver-paced store, packed">
    <option name="persist" value="receiver"/>
    <option name="pack" value="2"/>
  </test>
  <test command="throughput" name="9 quorum of three, packed">
    <option name="persist" value="receiver"/>
    <option name="stores" value="3"/>
    <option name="pack" value="2"/>
  </test>
  <test command="throughput" name="10 three topics, a store each, packed">
    <option name="persist" value="receiver"/>
    <option name="topics" value="3"/>
    <option name="pack" value="2"/>
  </test>
</plan>
