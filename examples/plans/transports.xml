<?xml version="1.0" encoding="UTF-8"?>
<!-- What does each size cost on each transport? -->
<plan format="1" name="Sizes across transports" repeat="3">
  <test command="latency" >
    <option name="num-iter" value="5000"/>
    <axis name="transport" values="udp multicast shmem iceoryx raw-udp ring"/>
  </test>
</plan>
