<?xml version="1.0" encoding="UTF-8"?>
<!-- What does security cost? DDS Security against plain UDP, and TLS against plain TCP. -->
<plan format="1" name="The cost of security" repeat="3">
  <option name="reliability" value="reliable"/>
  <option name="sizes" value="64,1K,8K"/>
  <option name="num-iter" value="5000"/>
  <option name="msg-rate" value="max"/>
  <option name="run-time" value="2s"/>
  <test command="latency" name="udp-latency">
    <axis name="secure" values="none sign encrypt"/>
  </test>
  <test command="latency" name="tcp-latency">
    <axis name="transport" values="tcp tls"/>
  </test>
  <test command="throughput" name="udp-throughput">
    <axis name="secure" values="none sign encrypt"/>
  </test>
  <test command="throughput" name="tcp-throughput">
    <axis name="transport" values="tcp tls"/>
  </test>
</plan>
