<?xml version="1.0" encoding="UTF-8"?>
<plan format="1" name="Café &amp; plans" repeat="2">
  <option name="timeout" value="60s"/>
  <option name="num-iter" value="100"/>
  <test command="latency" name="sweep">
    <option name="sizes" value="16,64"/>
    <axis name="transport" values="udp raw-udp"/>
    <axis name="reliability">
      <value>best-effort</value>
      <value>reliable</value>
    </axis>
    <exclude>
      <option name="transport" value="raw-udp"/>
      <option name="reliability" value="reliable"/>
    </exclude>
  </test>
  <test command="throughput" name="A &lt;b>stream&lt;/b>">
    <option name="msgRate" value="1k"/>
    <option name="run-time" value="200ms"/>
    <option name="direct-write"/>
    <option name="require" value="lost=0,p50&lt;100s"/>
  </test>
  <test command="market" repeat="1">
    <option name="item-count" value="100"/>
    <option name="update-rate" value="1k"/>
    <option name="steady-state-time" value="200ms"/>
    <axis name="hub" values="true false"/>
  </test>
</plan>
