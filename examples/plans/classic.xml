<?xml version="1.0" encoding="UTF-8"?>
<!-- The seven scenarios of RTI's latency test, on this host. With 100,000 samples of each size, they take some minutes. -->
<plan format="1" name="The seven classic scenarios">
  <option name="num-iter" value="100000"/>
  <axis name="subscribers" values="1 4"/>
  <test command="latency" name="shared memory">
    <option name="transport" value="shmem"/>
    <axis name="reliability" values="best-effort reliable"/>
  </test>
  <test command="latency" name="network">
    <axis name="transport" values="udp multicast"/>
    <exclude>
      <option name="transport" value="multicast"/>
      <option name="subscribers" value="1"/>
    </exclude>
  </test>
</plan>
